//! The grammar of numeric literals: R7RS, with R6RS's mantissa widths and R5RS's `#` digits.
//! Splits a text into its parts and does no arithmetic.

/// Whether `text` is written as a number. It may still have no value, as `1/0` has none.
pub fn is_number(text: &str) -> bool {
    matches!(
        text.as_bytes().first(),
        Some(b'0'..=b'9' | b'+' | b'-' | b'.' | b'#')
    ) && Literal::scan(text, 10).is_some()
}

pub(crate) struct Literal<'a> {
    pub radix: u32,
    /// `Some(true)` after `#e`, and `Some(false)` after `#i`.
    pub exact: Option<bool>,
    pub shape: Shape<'a>,
}

pub(crate) enum Shape<'a> {
    Real(Real<'a>),
    Rectangular(Real<'a>, Real<'a>),
    Polar(Real<'a>, Real<'a>),
}

#[derive(Clone, Copy)]
pub(crate) struct Real<'a> {
    pub negative: bool,
    pub magnitude: Magnitude<'a>,
}

/// Runs of digits may end in `#`s, which stand for unknown digits.
#[derive(Clone, Copy)]
pub(crate) enum Magnitude<'a> {
    Integer(&'a str),
    Ratio(&'a str, &'a str),
    /// The exponent keeps its sign. Any of the three may be empty.
    Decimal {
        whole: &'a str,
        fraction: &'a str,
        exponent: &'a str,
    },
    Infinity,
    NotANumber,
}

impl<'a> Literal<'a> {
    pub fn scan(text: &'a str, default_radix: u32) -> Option<Literal<'a>> {
        let (mut rest, mut radix, mut exact) = (text, None, None);
        // A radix and an exactness may come in either order, but each only once.
        while let [b'#', letter, ..] = rest.as_bytes() {
            let repeated = match letter.to_ascii_lowercase() {
                b'b' => radix.replace(2).is_some(),
                b'o' => radix.replace(8).is_some(),
                b'd' => radix.replace(10).is_some(),
                b'x' => radix.replace(16).is_some(),
                b'e' => exact.replace(true).is_some(),
                b'i' => exact.replace(false).is_some(),
                _ => return None,
            };
            if repeated {
                return None;
            }
            rest = &rest[2..];
        }
        let radix = radix.unwrap_or(default_radix);
        let mut scanner = Scanner { rest, radix };
        let shape = scanner.shape()?;
        if !scanner.rest.is_empty() {
            return None;
        }
        Some(Literal {
            radix,
            exact,
            shape,
        })
    }
}

fn nonempty(digits: &str) -> Option<&str> {
    if digits.is_empty() {
        None
    } else {
        Some(digits)
    }
}

#[derive(Clone, Copy)]
struct Scanner<'a> {
    rest: &'a str,
    radix: u32,
}

impl<'a> Scanner<'a> {
    fn shape(&mut self) -> Option<Shape<'a>> {
        // `+2i` starts as the real `+2` does, so it is tried on a copy of the scanner.
        let mut attempt = *self;
        if let Some(imaginary) = attempt.imaginary() {
            *self = attempt;
            let zero = Real {
                negative: false,
                magnitude: Magnitude::Integer("0"),
            };
            return Some(Shape::Rectangular(zero, imaginary));
        }
        let first = self.real()?;
        Some(if self.rest.is_empty() {
            Shape::Real(first)
        } else if self.eat("@") {
            Shape::Polar(first, self.real()?)
        } else {
            Shape::Rectangular(first, self.imaginary()?)
        })
    }

    /// An imaginary part, which has a sign and ends the text.
    fn imaginary(&mut self) -> Option<Real<'a>> {
        if !self.rest.ends_with(['i', 'I']) || !self.rest.starts_with(['+', '-']) {
            return None;
        }
        // `+i` and `-i` have no digits.
        let part = if self.rest.len() == 2 {
            Real {
                negative: self.sign()?,
                magnitude: Magnitude::Integer("1"),
            }
        } else {
            self.real()?
        };
        if self.eat("i") && self.rest.is_empty() {
            Some(part)
        } else {
            None
        }
    }

    fn real(&mut self) -> Option<Real<'a>> {
        let sign = self.sign();
        // Without a sign, `inf.0` and `nan.0` are symbols.
        let magnitude = if sign.is_some() && self.eat("inf.0") {
            Magnitude::Infinity
        } else if sign.is_some() && self.eat("nan.0") {
            Magnitude::NotANumber
        } else {
            self.magnitude()?
        };
        Some(Real {
            negative: sign == Some(true),
            magnitude,
        })
    }

    fn magnitude(&mut self) -> Option<Magnitude<'a>> {
        let whole = self.padded_digits();
        if !whole.is_empty() && self.eat("/") {
            let denominator = self.padded_digits();
            return Some(Magnitude::Ratio(whole, nonempty(denominator)?));
        }
        // Only decimals have a point or an exponent. In hexadecimal, `e` is a digit.
        if self.radix != 10 {
            return nonempty(whole).map(Magnitude::Integer);
        }
        let after_whole = self.rest.len();
        let fraction = if !self.eat(".") {
            ""
        } else if whole.is_empty() {
            self.padded_digits()
        } else {
            self.digits_and_padding()
        };
        if whole.is_empty() && fraction.is_empty() {
            return None;
        }
        let exponent = self.exponent()?;
        // A mantissa width is checked and then ignored, since there is one kind of flonum.
        if self.eat("|") && self.digits().is_empty() {
            return None;
        }
        Some(if self.rest.len() == after_whole {
            Magnitude::Integer(whole)
        } else {
            Magnitude::Decimal {
                whole,
                fraction,
                exponent,
            }
        })
    }

    fn exponent(&mut self) -> Option<&'a str> {
        if !self
            .rest
            .starts_with(['e', 's', 'f', 'd', 'l', 'E', 'S', 'F', 'D', 'L'])
        {
            return Some("");
        }
        self.rest = &self.rest[1..];
        let start = self.rest;
        self.sign();
        nonempty(self.digits())?;
        Some(self.since(start))
    }

    /// Whether the sign is a minus, if there is a sign.
    fn sign(&mut self) -> Option<bool> {
        if self.eat("-") {
            Some(true)
        } else if self.eat("+") {
            Some(false)
        } else {
            None
        }
    }

    fn digits(&mut self) -> &'a str {
        let start = self.rest;
        self.rest = start.trim_start_matches(|digit: char| digit.is_digit(self.radix));
        self.since(start)
    }

    /// Digits and then `#`s, which must come after some digit.
    fn padded_digits(&mut self) -> &'a str {
        if self.rest.starts_with('#') {
            return "";
        }
        self.digits_and_padding()
    }

    fn digits_and_padding(&mut self) -> &'a str {
        let start = self.rest;
        self.digits();
        self.rest = self.rest.trim_start_matches('#');
        self.since(start)
    }

    fn eat(&mut self, word: &str) -> bool {
        let found = self
            .rest
            .get(..word.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(word));
        if found {
            self.rest = &self.rest[word.len()..];
        }
        found
    }

    fn since(&self, start: &'a str) -> &'a str {
        &start[..start.len() - self.rest.len()]
    }
}
