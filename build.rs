//! Compiles the bundled languages for the binary, which then only unpacks the one that it needs.

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "cli")]
    write_images()?;
    Ok(())
}

/// Writes each image, and `images.rs`, an array of each language's name with its image.
#[cfg(feature = "cli")]
fn write_images() -> std::io::Result<()> {
    let folder = std::path::PathBuf::from(std::env::var_os("OUT_DIR").unwrap_or_default());
    let mut entries = String::new();
    for definition in smalti_language::bundled::all() {
        let name = definition.name();
        std::fs::write(folder.join(format!("{name}.image")), definition.to_image())?;
        entries += &format!("({name:?}, include_bytes!(\"{name}.image\")),\n");
    }
    std::fs::write(folder.join("images.rs"), format!("[\n{entries}]\n"))
}
