//! Setters that chain, for the structs of settings.

/// Gives a struct one method for each of the listed fields. `=> Some` marks a field that is optional.
macro_rules! setters {
    ($settings:ty { $($field:ident: $value:ty $(=> $wrap:ident)?),* $(,)? }) => {
        impl $settings {$(
            #[doc = concat!("Sets [`", stringify!($field), "`](#structfield.", stringify!($field), ").")]
            #[must_use]
            pub fn $field(mut self, $field: $value) -> Self {
                self.$field = $($wrap)?($field.into());
                self
            }
        )*}
    };
}

pub(crate) use setters;
