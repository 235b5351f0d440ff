//! Any bytes, through every stage of one language.
#![no_main]

use smalti::Source;
use smalti_fuzz_targets::{LANGUAGES, case, check, on_small_stack, seed};

libfuzzer_sys::fuzz_target!(init: seed::pipeline(), |bytes: &[u8]| {
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    if let Ok(source) = Source::decode(bytes.to_vec()) {
        assert_eq!(source.encoding().encode(source.text()).ok().as_deref(), Some(bytes));
    }
    on_small_stack(|| check(&LANGUAGES[usize::from(choice) % LANGUAGES.len()], &case(bytes)));
});
