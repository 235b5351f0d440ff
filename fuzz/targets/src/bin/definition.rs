//! Any bytes as a definition. One that loads then parses the rest of the input, or else a program
//! generated from it.
#![no_main]

use smalti::Loader;
use smalti::fuzz::{Case, Generator};
use smalti_fuzz_targets::{DIVIDER, case, check, on_small_stack, seed};

libfuzzer_sys::fuzz_target!(init: seed::definition(), |bytes: &[u8]| {
    let mut parts = bytes.splitn(2, |&byte| byte == DIVIDER);
    let definition = String::from_utf8_lossy(parts.next().unwrap_or_default());
    on_small_stack(|| {
        let loader = Loader::new().without_files();
        for problem in loader.diagnose("fuzzed.smalti", &definition) {
            let range = std::ops::Range::<usize>::from(problem.range);
            assert!(definition.get(range).is_some(), "out of bounds: {problem}");
        }
        match loader.load("fuzzed.smalti", &definition) {
            Ok(language) => {
                let generated = || Generator::new(&language).program(1).map(Case::new);
                parts.next().map(case).or_else(generated).inspect(|case| check(&language, case));
            }
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    });
});
