#[derive(Clone)]
pub(crate) struct Method;
