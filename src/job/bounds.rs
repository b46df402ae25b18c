//! Numbers that are checked as they are read.

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

/// Far beyond any device in SI units, and small enough that no product of inputs overflows.
const LARGEST: f64 = 1e15;
const SMALLEST: f64 = 1e-18;

macro_rules! bounded {
    ($name:ident, $lowest:expr, $wording:literal) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[serde(try_from = "f64")]
        pub struct $name(pub f64);

        impl TryFrom<f64> for $name {
            type Error = String;

            fn try_from(value: f64) -> Result<Self, String> {
                match value {
                    _ if ($lowest..=LARGEST).contains(&value) => Ok(Self(value)),
                    _ => Err(format!("{value:?} is not allowed: it must be {}, from {:e} to {LARGEST:e}", $wording, $lowest)),
                }
            }
        }

        impl JsonSchema for $name {
            fn schema_name() -> Cow<'static, str> {
                stringify!($name).into()
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!({ "type": "number", "minimum": $lowest, "maximum": LARGEST })
            }
        }
    };
}

bounded!(Positive, SMALLEST, "positive and finite");
bounded!(NonNegative, 0.0, "finite and not negative");
bounded!(Finite, -LARGEST, "finite");
