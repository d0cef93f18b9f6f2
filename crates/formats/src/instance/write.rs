//! Instances as CSV.

use std::io::{self, Write};

use model::Instance;

/// Writes a row for each window, with ids from 1. Columns for weights, allowed machines and required
/// jobs appear only if the instance has them. `ReadOptions::for_written` reads it back.
pub fn write_instance(out: &mut dyn Write, instance: &Instance) -> io::Result<()> {
    let extras = [instance.is_weighted(), instance.has_allowed_machines(), instance.has_required()];
    let names = [",weight", ",machines", ",required"].into_iter().zip(extras).filter(|extra| extra.1);
    writeln!(out, "id,release,deadline,processing{}", names.map(|extra| extra.0).collect::<String>())?;
    let [has_weights, has_machines, has_required] = extras;
    for (job, window) in instance.all_windows() {
        write!(out, "{},{},{},{}", job + 1, window.release, window.deadline, window.processing)?;
        if has_weights {
            write!(out, ",{}", instance.weight_text(instance.weight(job)))?;
        }
        if has_machines {
            let machines: Vec<String> =
                window.machines().unwrap_or_default().iter().map(usize::to_string).collect();
            write!(out, ",{}", machines.join(" "))?;
        }
        if has_required {
            write!(out, ",{}", u8::from(instance.is_required(job)))?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// Writes the blocked intervals as `--blocked` reads them.
pub fn write_blocked(out: &mut dyn Write, instance: &Instance) -> io::Result<()> {
    writeln!(out, "machine,start,end")?;
    instance.blocked().iter().try_for_each(|block| {
        let machine = block.machine.map(|machine| machine.to_string()).unwrap_or_default();
        writeln!(out, "{machine},{},{}", block.start, block.end)
    })
}
