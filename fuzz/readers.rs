//! Gives libFuzzer's bytes to every reader. The first byte picks the flags.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let [choice, bytes @ ..] = data {
        formats::exercise::exercise(*choice, bytes);
    }
});
