//! The bundled languages as the build script compiled them.

use smalti::bundled;

static IMAGES: &[(&str, &[u8])] = &include!(concat!(env!("OUT_DIR"), "/images.rs"));

/// Has each bundled language unpacked on first use, where it would otherwise be compiled.
pub fn install() {
    for &(name, image) in IMAGES {
        bundled::find(name).inspect(|definition| definition.set_image(image));
    }
}
