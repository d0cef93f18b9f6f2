//! The jobs of one instance, in the form that the hunt changes.

use model::{Instance, InstanceError, Job, Weight, Window};

/// One window of one job: a line of an instance file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    /// Lines with one id are the windows of one job, and have one weight.
    pub id: usize,
    pub times: Job,
    /// `None` in a hunt without weights.
    pub weight: Option<Weight>,
}

/// The instance of these lines. Its jobs are in the order of their first lines.
pub(super) fn instance(lines: &[Line], machines: usize) -> Result<Instance, InstanceError> {
    let mut firsts: Vec<&Line> = Vec::new();
    for line in lines {
        if firsts.iter().all(|first| first.id != line.id) {
            firsts.push(line);
        }
    }
    let windows = |first: &&Line| {
        let id = first.id;
        lines.iter().filter(move |line| line.id == id).map(|line| Window::from(line.times))
    };
    let instance = Instance::from_windows(firsts.iter().map(windows), machines)?;
    match firsts.iter().map(|first| first.weight).collect() {
        Some(weights) => instance.with_weights(weights),
        None => Ok(instance),
    }
}
