//! The flags that say how to read an instance file.

use formats::{Columns, DateOrder, DayStart, DecimalMark, ReadOptions, Slack, Stretch, TimeFormat, TimeUnit};

const HEADING: &str = "Reading instance files";

// No doc comment: clap would make it the description of each command that takes these flags.
#[derive(Clone, clap::Args)]
pub(super) struct ReadFlags {
    /// What each column holds, in order (p,r,d,w; _ passes one over), or pairs that pick by name or
    /// by position from 1 ('release=Arrival max,deadline=7'). The fields are id, release, deadline,
    /// processing, latest-start, date, end-date, weight and machines
    #[arg(long, value_name = "LIST", overrides_with = "columns", allow_hyphen_values = true, help_heading = HEADING)]
    columns: Option<Columns>,

    /// Maximise the weight on time, from the column weight, w, value, profit or revenue, or from
    /// --columns weight=NAME
    #[arg(long, help_heading = HEADING)]
    weighted: bool,

    /// Rows with one id are that job's alternative windows, each with its own size
    #[arg(long, help_heading = HEADING)]
    windows: bool,

    /// Jobs marked yes, true, x or 1 in this column come before any weight
    #[arg(long, value_name = "COLUMN", help_heading = HEADING)]
    required: Option<String>,

    /// The unit of plain numbers in a file that also has dates or h:mm:ss: ns, us, ms, seconds,
    /// minutes, hours, days or weeks
    #[arg(long, help_heading = HEADING)]
    unit: Option<TimeUnit>,

    /// What times written as numbers stand for: plain, epoch-s, epoch-ms, epoch-us, epoch-ns,
    /// yyyymmdd, hhmm, or serial for a spreadsheet's count of days
    #[arg(long, value_name = "FORM", help_heading = HEADING)]
    times: Option<TimeFormat>,

    /// The release of jobs that have none, written as the file's times are
    #[arg(long, value_name = "TIME", allow_hyphen_values = true, help_heading = HEADING)]
    release: Option<String>,

    /// Times of day before this one belong to the next day, as in a night shift
    #[arg(long, value_name = "TIME", help_heading = HEADING)]
    day_starts: Option<DayStart>,

    /// The sheet of a workbook that has several, by name or by position from 1
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    sheet: Option<String>,

    /// The file has one row for each field, and one column for each job
    #[arg(long, help_heading = HEADING)]
    transpose: bool,

    /// For a log, or a table without deadlines: deadline = release + X × size
    #[arg(long, value_name = "X", allow_negative_numbers = true, help_heading = HEADING)]
    stretch: Option<Stretch>,

    /// Likewise: deadline = release + size + S. Give a unit, as in 1h; a bare number is seconds for logs
    /// and dates. `wait` takes each job's logged wait. Adds to --stretch
    #[arg(long, value_name = "S|wait", allow_negative_numbers = true, help_heading = HEADING)]
    slack: Option<Slack>,

    /// Take a log's requested run times as sizes, not the observed ones
    #[arg(long, help_heading = HEADING)]
    requested: bool,

    /// The decimal mark, point or comma, where the file leaves a doubt, as 1,234 does
    #[arg(long, value_name = "MARK", help_heading = HEADING)]
    decimal_mark: Option<DecimalMark>,

    /// day-first or month-first, where the file leaves a doubt, as 01/02/2024 and 13/02/24 do
    #[arg(long, value_name = "ORDER", help_heading = HEADING)]
    date_order: Option<DateOrder>,

    /// Round the instance's times, sizes and weights to N decimals, as for 0.30000000000000004
    #[arg(long, value_name = "N", help_heading = HEADING)]
    round: Option<u8>,
}

impl ReadFlags {
    pub fn options(&self) -> ReadOptions {
        let (flags, mut options) = (self.clone(), ReadOptions::default());
        options.columns = flags.columns;
        options.weighted = flags.weighted;
        options.windows = flags.windows;
        options.required = flags.required;
        options.unit = flags.unit;
        options.times = flags.times;
        options.release = flags.release;
        options.day_starts = flags.day_starts;
        options.sheet = flags.sheet;
        options.transpose = flags.transpose;
        options.stretch = flags.stretch;
        options.slack = flags.slack;
        options.requested = flags.requested;
        options.decimal_mark = flags.decimal_mark;
        options.date_order = flags.date_order;
        options.round = flags.round;
        options
    }
}

#[cfg(test)]
mod tests {
    use clap::{Args, FromArgMatches};

    use super::*;

    #[test]
    fn the_command_line_and_the_library_read_every_flag_alike() {
        let words: Vec<&str> =
            "--columns -,r,d,p --weighted --windows --required must --unit MIN --times epoch \
            --release -5 --day-starts 18:00 --sheet 2 --transpose --stretch 1.5 --slack=wait --requested \
            --decimal-mark comma --date-order dmy --round 3"
                .split(' ')
                .collect();
        let command = ReadFlags::augment_args(clap::Command::new("").no_binary_name(true));
        let count = command.get_arguments().count();
        let options = ReadFlags::from_arg_matches(&command.get_matches_from(&words)).unwrap().options();
        assert_eq!(options.arguments().len(), count);
        assert_eq!(ReadOptions::from_flags(&words), Ok(options));
    }
}
