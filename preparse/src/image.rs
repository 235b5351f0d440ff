//! The image of a policy on semicolons. The rest of a preparser is quick to build anew.

use crate::Semicolons;

smalti_image::choice!(Semicolons { None, Lexical { after, before, except }, Syntactic { before } });
