mod prelude;
mod table;
