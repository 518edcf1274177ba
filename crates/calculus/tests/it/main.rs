mod generate;
mod lock_step;
mod soundness;
mod traces;
