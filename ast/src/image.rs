//! The image of a lowering.

use smalti_image::record;

use crate::Lowering;

record!(Lowering { plan; program, transparent });
