//! The time model's constants that come from a fit, and not from a rule. `plan/tests/refit.rs` fits them again.

/// Declares constants, each as `NAME = value;`.
macro_rules! fitted {
    ($($(#[$doc:meta])* $name:ident = $value:literal;)*) => {
        $($(#[$doc])* const $name: super::fitted::Fitted = super::fitted::Fitted(stringify!($name), $value);)*
    };
}
pub(super) use fitted;

/// A name and a value.
#[derive(Clone, Copy)]
pub(super) struct Fitted(#[cfg_attr(not(test), expect(dead_code))] pub &'static str, pub f64);

#[cfg(test)]
thread_local! {
    /// The values that a fit is trying, by name. A constant is entered when it is first used.
    pub(crate) static ON_TRIAL: std::cell::RefCell<std::collections::BTreeMap<&'static str, f64>> = const {
        std::cell::RefCell::new(std::collections::BTreeMap::new())
    };
}

impl Fitted {
    #[cfg(not(test))]
    pub fn get(self) -> f64 {
        self.1
    }

    #[cfg(test)]
    pub fn get(self) -> f64 {
        ON_TRIAL.with_borrow_mut(|values| *values.entry(self.0).or_insert(self.1))
    }
}
