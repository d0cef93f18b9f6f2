//! The limits of a run, as people write them.

use std::time::Duration;

use lab::{Mebibytes, One};

/// Units of work, as in `5e9`.
pub fn budget(text: &str) -> Result<u64, &'static str> {
    let work = text.parse().ok().map(|One(work)| work);
    work.filter(|&work| work > 0).ok_or("give a whole number from 1 up, such as 5e9")
}

/// A time limit, as in `30` or `5min`.
pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let limit = match text.parse() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        Err(_) => text.parse::<jiff::SignedDuration>().ok().and_then(|limit| limit.try_into().ok()),
    };
    limit
        .filter(|limit| !limit.is_zero())
        .ok_or("give a time above 0, in seconds or with a unit, as in 30s, 5min or 1h30m")
}

/// Memory, as in `4G`. A bare number is MiB.
pub fn bytes(text: &str) -> Result<usize, &'static str> {
    let bytes = Mebibytes::exactly(text.trim()).ok().map(|size| (size * f64::from(1 << 20)) as usize);
    bytes.filter(|&bytes| bytes > 0).ok_or("give a size above 0, as in 512M or 4G")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limits_are_read_in_their_usual_spellings() {
        assert_eq!(["5e9", "5_000_000_000"].map(budget), [Ok(5_000_000_000); 2]);
        assert_eq!(["512", "512M", "0.5GiB", "524288 kb"].map(bytes), [Ok(512 << 20); 4]);
        assert_eq!(bytes("1K"), Ok(1024));
        assert_eq!(["0.25", "0.25s", "250ms"].map(seconds), [Ok(Duration::from_millis(250)); 3]);
        let spellings = ["90min", "1h30m", "1.5h", "90 minutes", "01:30:00"];
        assert_eq!(spellings.map(seconds), [Ok(Duration::from_secs(5400)); 5]);
    }

    #[test]
    fn a_limit_that_allows_nothing_or_is_no_number_is_refused() {
        for text in ["0", "-1", "", "NaN", "inf", "1x", "0s", "-5s"] {
            assert!(budget(text).is_err() && bytes(text).is_err() && seconds(text).is_err(), "{text}");
        }
    }
}
