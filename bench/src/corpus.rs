//! Real files. Pinned npm packages are unpacked into a cache outside the repository on first use:
//! `$SMALTI_BENCH_CACHE`, or `smalti-bench` in the user's cache folder.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::Failure;

/// Stands for Go's standard library where a package is asked for. It is read from `$GOROOT`, or
/// from where Debian's `golang-1.19-src` puts it.
pub const GO: &str = "go";
/// Stands likewise for the sources of the JDK at `$JAVA_HOME`.
pub const JDK: &str = "jdk";
/// What the name of a package begins with if it is a crate.
const CRATE: &str = "crate:";

/// A file or folder in a package.
#[derive(Debug, Clone, Copy)]
pub struct File {
    /// `name@version` on npm, `crate:name@version`, [`GO`] or [`JDK`].
    pub package: &'static str,
    /// Its path in the package.
    pub path: &'static str,
}

/// The file or folder at `path` in `package`.
pub const fn file(package: &'static str, path: &'static str) -> File {
    File { package, path }
}

/// The TypeScript compiler, as 9 MB of JavaScript.
pub const COMPILER: File = file("typescript@5.9.3", "lib/typescript.js");
/// React's development build, of 1 MB.
pub const REACT_DOM: File = file("react-dom@18.3.1", "cjs/react-dom.development.js");

/// The large JavaScript files.
pub const JAVASCRIPT: &[File] = &[
    COMPILER,
    file("lodash@4.17.21", "lodash.js"),
    file("jquery@3.7.1", "dist/jquery.js"),
    REACT_DOM,
    file("three@0.160.0", "build/three.module.js"),
    file("three@0.160.0", "build/three.module.min.js"),
];

/// The large TypeScript files: two of declarations and two of code.
pub const TYPESCRIPT: &[File] = &[
    file("typescript@5.9.3", "lib/lib.dom.d.ts"),
    file("typescript@5.9.3", "lib/typescript.d.ts"),
    file("zod@3.25.76", "src/v3/types.ts"),
    file("@tanstack/react-router@1.95.1", "src/router.ts"),
];

/// The large Go files.
pub const GO_FILES: &[File] = &[
    file(GO, "src/cmd/compile/internal/ssa/rewriteAMD64.go"),
    file(GO, "src/cmd/compile/internal/ssagen/ssa.go"),
    file(GO, "src/net/http/h2_bundle.go"),
    file(GO, "src/runtime/proc.go"),
];

/// The large Java files.
pub const JAVA: &[File] = &[
    file(JDK, "java.base/java/util/concurrent/ConcurrentHashMap.java"),
    file(JDK, "java.base/java/util/regex/Pattern.java"),
    file(JDK, "jdk.compiler/com/sun/tools/javac/comp/Attr.java"),
    file(JDK, "jdk.compiler/com/sun/tools/javac/parser/JavacParser.java"),
];

/// The large Rust files.
pub const RUST: &[File] = &[
    file("crate:regex-automata@0.4.9", "src/dfa/dense.rs"),
    file("crate:regex-syntax@0.8.5", "src/ast/parse.rs"),
    file("crate:serde_json@1.0.133", "src/de.rs"),
    file("crate:syn@2.0.90", "src/expr.rs"),
];

/// The large C files.
pub const C: &[File] = &[
    file("crate:libgit2-sys@0.17.0+1.8.1", "libgit2/src/libgit2/merge.c"),
    file("crate:libgit2-sys@0.17.0+1.8.1", "libgit2/src/libgit2/repository.c"),
    file("crate:libz-sys@1.1.20", "src/zlib/inflate.c"),
    file("crate:lua-src@547.0.0", "lua-5.4.7/lparser.c"),
];

impl File {
    /// The last part of its path.
    pub fn name(&self) -> String {
        self.path.rsplit('/').next().unwrap_or(self.path).into()
    }

    /// Where it is on this machine. Its package is fetched if need be.
    pub fn locate(&self) -> Result<PathBuf, Failure> {
        let root = match (self.package, self.package.strip_prefix(CRATE)) {
            (GO, _) => go_root()?,
            (JDK, _) => unpack_from_jdk(self.path)?,
            (_, Some(name)) => unpack_crate(name)?,
            (name, None) => unpack(name)?,
        };
        Ok(root.join(self.path))
    }

    /// Its text.
    pub fn read(&self) -> Result<String, Failure> {
        read(&self.locate()?)
    }

    /// The files under this folder that have `extension`, in order.
    pub fn walk(&self, extension: &str) -> Result<Vec<PathBuf>, Failure> {
        let (mut folders, mut files) = (vec![self.locate()?], Vec::new());
        while let Some(folder) = folders.pop() {
            for entry in fs::read_dir(folder)? {
                let path = entry?.path();
                if path.is_dir() {
                    folders.push(path);
                } else if path.extension().is_some_and(|found| found == extension) {
                    files.push(path);
                }
            }
        }
        files.sort();
        Ok(files)
    }
}

/// The text of the file at `path`.
pub fn read(path: &Path) -> Result<String, Failure> {
    Ok(fs::read_to_string(path).map_err(|cause| format!("{}: {cause}", path.display()))?)
}

/// The folder that holds the packages. Benchmarks may keep files of their own in it.
pub fn cache() -> Result<PathBuf, Failure> {
    let variable = |name| env::var_os(name).map(PathBuf::from);
    let user = variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(".cache")));
    let folder = variable("SMALTI_BENCH_CACHE")
        .unwrap_or_else(|| user.unwrap_or_else(env::temp_dir).join("smalti-bench"));
    fs::create_dir_all(&folder)?;
    Ok(folder)
}

fn go_root() -> Result<PathBuf, Failure> {
    let root = env::var_os("GOROOT").map_or("/usr/share/go-1.19".into(), PathBuf::from);
    match root.join("src").is_dir() {
        true => Ok(root),
        false => Err("Go's sources are missing: install golang-1.19-src, or set GOROOT".into()),
    }
}

/// The folder that `path` of the JDK's sources is unpacked into.
fn unpack_from_jdk(path: &str) -> Result<PathBuf, Failure> {
    let home = env::var_os("JAVA_HOME").map(PathBuf::from);
    let home = home.filter(|home| home.join("lib/src.zip").exists());
    let home = home.ok_or("set JAVA_HOME to a JDK that has lib/src.zip")?;
    let root = cache()?.join(home.file_name().unwrap_or_default());
    if !root.join(path).exists() {
        fs::create_dir_all(&root)?;
        let mut jar = Command::new(home.join("bin/jar"));
        output(jar.arg("xf").arg(home.join("lib/src.zip")).arg(path), &root)?;
    }
    Ok(root)
}

/// The folder that Cargo unpacks the crate `name@version` into when it is asked about it.
fn unpack_crate(name: &str) -> Result<PathBuf, Failure> {
    output(Command::new(env!("CARGO")).args(["info", "--quiet", name]), &cache()?)?;
    let home = env::var_os("CARGO_HOME").map(PathBuf::from);
    let home = home.or_else(|| Some(env::home_dir()?.join(".cargo"))).unwrap_or_default();
    let registries = fs::read_dir(home.join("registry/src"))?.flatten();
    let mut folders = registries.map(|registry| registry.path().join(name.replace('@', "-")));
    Ok(folders.find(|folder| folder.is_dir()).ok_or(format!("Cargo did not unpack {name}"))?)
}

/// A package appears in the cache whole or not at all, even when two runs fetch it at once.
fn unpack(package: &str) -> Result<PathBuf, Failure> {
    let root = cache()?.join(package.replace('/', "+"));
    if !root.exists() {
        eprintln!("fetching {package}");
        let staging = cache()?.join(format!("part-{}", std::process::id()));
        fs::create_dir_all(&staging)?;
        let archive = output(Command::new("npm").args(["pack", "--silent", package]), &staging)?;
        let arguments = ["xzf", archive.trim(), "--strip-components=1"];
        output(Command::new("tar").args(arguments), &staging)?;
        fs::remove_file(staging.join(archive.trim()))?;
        match fs::rename(&staging, &root) {
            Err(_) if root.exists() => fs::remove_dir_all(&staging)?,
            renamed => renamed?,
        }
    }
    Ok(root)
}

/// The `node_modules` of a folder in the cache, in which `package` is installed on first use.
pub fn install(package: &str) -> Result<PathBuf, Failure> {
    let folder = cache()?.join(package.replace('/', "+"));
    if !folder.join("node_modules").exists() {
        eprintln!("fetching {package}");
        fs::create_dir_all(&folder)?;
        let arguments = ["install", "--silent", "--ignore-scripts", "--prefix", ".", package];
        output(Command::new("npm").args(arguments), &folder)?;
    }
    Ok(folder.join("node_modules"))
}

/// What `command` prints when run in `folder`. It is an error if the command fails.
pub fn output(command: &mut Command, folder: &Path) -> Result<String, Failure> {
    let done = command.current_dir(folder).output();
    let done = done.map_err(|cause| format!("cannot run {command:?}: {cause}"))?;
    if !done.status.success() {
        let said = String::from_utf8_lossy(&done.stderr);
        return Err(format!("{command:?} failed: {said}").into());
    }
    Ok(String::from_utf8(done.stdout)?)
}
