//! A program written against version 0.1.0. It names every public item of that release with its type, so
//! it stops compiling if one changes. Add to it at each release, and never change what is here.

use std::collections::BTreeMap;
use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use throughput_lab::*;

macro_rules! implement {
    ($($($type:ty),+: [$($bound:tt)+];)+) => {$({
        fn holds<T: $($bound)+>() {}
        $(holds::<$type>();)+
    })+};
}

macro_rules! signatures {
    ($($item:expr => $type:ty;)+) => { $(let _: $type = $item;)+ };
}

macro_rules! fields {
    ($($owner:ty { $($($field:ident)+: $type:ty),+ })+) => {
        $($($(let _: fn($owner) -> $type = |owner| owner.$field;)+)+)+
    };
}

fn traits() {
    implement! {
        Block, Cell, CertificateError, Family, FamilyError, Fault, FieldSource, FormatError, Halt, Instance,
        InstanceError, Job, JobFile, Options, Placement, Reading, Row, Schedule, Score, Shape, SolveError, Speed,
        Status, Stop, SweepResults, Traits, Window, Certificate, Outcome, Solved:
            [Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe];
        Sweep: [Clone + Default + Send + Sync];
        Block, Fault, Halt, Job, Placement, Score, Shape, Speed, Status, Traits: [Copy];
        Block, Job, Placement, Score, Speed, Status, Window: [Eq + Hash];
        CertificateError, FamilyError, Fault, FieldSource, FormatError, Halt, Instance, InstanceError, Reading,
        Schedule, SolveError, Traits: [Eq];
        Cell, Family, Options, Row, Shape: [PartialEq];
        Score, Speed, Status: [Ord];
        Options, Outcome, Reading, Schedule, Score, Stop, Traits: [Default];
        CertificateError, FamilyError, Fault, FormatError, InstanceError, SolveError, SweepError:
            [Error + Send + Sync + 'static];
        FieldSource, Reading, Speed, Status: [Display];
        FieldSource, Reading: [Serialize];
        Family, Row, Status: [Serialize + DeserializeOwned];
        Speed: [FromStr<Err = String>];
        Schedule: [FromIterator<Placement>];
        Window: [From<Job>];
        Status: [From<Halt>];
    }
}

fn data() {
    fields! {
        Block { machine: Option<usize>, start end: Time }
        Job { release deadline processing: i64 }
        Window { release deadline processing: Time }
        Placement { job machine: usize, start: Time }
        Score { required: usize, weight: u64 }
        Shape { n c m: usize, load: f64 }
        Reading { sheet: Option<String>, fields: Vec<FieldSource>, passed_over: Vec<String> }
        FieldSource { field: &'static str, column unit rule: Option<String> }
        Outcome { schedule: Schedule, halt: Option<Halt>, claimed_bound: Option<usize> }
        Options {
            eps gap: f64, lambda: Option<u64>, seed: u64, speed: Speed, exact_leaves certify: bool, threads: usize
        }
        Traits { eps lambda gap exact_leaves certify speed blocked windows allowed_machines unweighted_only: bool }
        Row {
            instance instance_hash family parameters algorithm details message: String,
            n c m: usize, seed: u64, status: Status, weighted: bool, lambda work: Option<u64>,
            load eps speed ratio guarantee seconds weight weight_bound weight_optimum claimed_weight_bound: Option<f64>,
            throughput upper_bound optimum claimed_bound required required_bound: Option<usize>,
            certified claim_refuted proof_checked whole_process: Option<bool>
        }
    }
    let _ = [Halt::Budget, Halt::Timeout, Halt::Memory, Halt::Interrupted];
    let _ = [Status::Ok, Status::Budget, Status::Timeout, Status::Memory, Status::Skipped, Status::Error];
    let _ = [SolveError::Usage, SolveError::Skipped, SolveError::Failed].map(|error| error(String::new()));
    let _ = SolveError::Rejected(Fault::Overlap(0, 1));
    let _ =
        [Cell::Empty, Cell::Text(String::new()), Cell::Whole(0_i64), Cell::Real(0.0_f64), Cell::Flag(true)];
    let _ = [Cell::Date { nanoseconds: 0_i128, offset: Some(0_i32) }, Cell::Duration(0_i128)];
    let _: [fn(usize) -> Fault; 8] = {
        use Fault::*;
        [UnknownJob, Repeated, UnknownMachine, Early, Late, Blocked, NoWindow, Forbidden]
    };
    let _: [fn(usize) -> InstanceError; 8] = {
        use InstanceError::*;
        [Machines, TooManyJobs, NegativeSize, Block, TooManyWindows, NoWindow, UnknownMachine, Length]
    };
    let _ = [InstanceError::Horizon, InstanceError::TotalWeight];
    const _: (Job, Block, Placement, Shape, Speed) = (
        Job::new(0, 1, 1),
        Block::new(None, 0, 1),
        Placement::new(0, 0, 0),
        Shape::new(1, 1, 1),
        Speed::NORMAL,
    );
    const _: Window = Window::new(0, 1, 1);
}

type Built = Result<Instance, InstanceError>;
type Loaded = Result<Family, FamilyError>;
type Read = Result<JobFile, FormatError>;
type Plan = Sweep<'static>;

#[allow(clippy::type_complexity)]
fn functions() {
    signatures! {
        Instance::new => fn(Vec<Job>, usize) -> Built;
        Instance::from_windows => fn(Vec<Vec<Window>>, usize) -> Built;
        Instance::with_machines => fn(Instance, usize) -> Built;
        Instance::with_weights => fn(Instance, Vec<Weight>) -> Built;
        Instance::with_decimal_weights => fn(Instance, Vec<Weight>, u32) -> Built;
        Instance::with_required => fn(Instance, Vec<bool>) -> Built;
        Instance::with_blocked => fn(Instance, Vec<Block>) -> Built;
        Instance::jobs => fn(&Instance) -> &[Job];
        Instance::machines => fn(&Instance) -> usize;
        Instance::blocked => fn(&Instance) -> &[Block];
        Instance::sizes => fn(&Instance) -> Vec<Time>;
        |instance, job| instance.windows(job).collect() => fn(&Instance, usize) -> Vec<Window>;
        Instance::window_of => fn(&Instance, &Placement) -> Option<Window>;
        [Instance::has_windows, Instance::has_allowed_machines, Instance::is_weighted, Instance::has_required]
            => [fn(&Instance) -> bool; 4];
        Instance::weight => fn(&Instance, usize) -> Weight;
        Instance::total_weight => fn(&Instance) -> Weight;
        Instance::weight_decimals => fn(&Instance) -> u32;
        Instance::weight_text => fn(&Instance, Weight) -> String;
        Instance::is_required => fn(&Instance, usize) -> bool;
        Instance::score => fn(&Instance, &Schedule) -> Score;
        Job::fits => fn(&Job) -> bool;
        [Job::span, Job::latest_start] => [fn(&Job) -> Time; 2];
        Window::on => fn(Window, Vec<usize>) -> Window;
        Window::machines => fn(&Window) -> Option<&[usize]>;
        Window::allows => fn(&Window, usize) -> bool;
        Window::as_job => fn(&Window) -> Job;
        Schedule::new => fn(Vec<Placement>) -> Schedule;
        Schedule::placements => fn(&Schedule) -> &[Placement];
        Schedule::throughput => fn(&Schedule) -> usize;
        verify => fn(&Instance, &Schedule) -> Result<usize, Fault>;
        verify_at_speed => fn(&Instance, &Schedule, Speed) -> Result<usize, Fault>;

        JobFile::from_path => fn(PathBuf, &[&str]) -> Read;
        JobFile::from_bytes => fn(&str, &[u8], &[&str]) -> Read;
        JobFile::from_columns => fn(&str, &[(String, Vec<Cell>)], &[&str]) -> Read;
        JobFile::id => fn(&JobFile, usize) -> String;
        JobFile::time_text => fn(&JobFile, Time) -> String;
        JobFile::reading => fn(&JobFile) -> &Reading;
        JobFile::warnings => fn(&JobFile) -> &[String];
        JobFile::instance => fn(&JobFile, usize) -> Result<Instance, FormatError>;
        JobFile::fewest_machines => fn(&JobFile) -> usize;
        JobFile::has_no_deadline => fn(&JobFile, usize) -> bool;

        || Family::names().collect() => fn() -> Vec<&'static str>;
        Family::load => fn(PathBuf) -> Loaded;
        Family::parse => fn(&str, &str) -> Loaded;
        Family::with_parameter => fn(&Family, &str, f64) -> Loaded;
        [Family::name, Family::source] => [fn(&Family) -> &str; 2];
        Family::parameters => fn(&Family) -> &BTreeMap<String, f64>;
        Family::draw => fn(&Family, &Shape, u64) -> Result<Instance, FamilyError>;
        Family::draw_with_optimum => fn(&Family, &Shape, u64) -> Result<(Instance, Option<usize>), FamilyError>;
        [Family::is_weighted, Family::has_windows] => [fn(&Family) -> bool; 2];

        algorithm => fn(&str) -> Option<&'static dyn Solver>;
        solve => fn(&dyn Solver, &Instance, &Options, Stop) -> Result<Solved, SolveError>;
        Outcome::new => fn(Schedule) -> Outcome;
        Stop::new => fn(Option<u64>, Option<Duration>) -> Stop;
        Stop::with_memory => fn(Stop, usize) -> Stop;
        Stop::spend => fn(&mut Stop, u64) -> Result<(), Halt>;
        Stop::hold => fn(&Stop, usize) -> Result<(), Halt>;
        Stop::time_left => fn(&Stop) -> Option<Duration>;
        Solved::schedule => fn(&Solved) -> &Schedule;
        Solved::throughput => fn(&Solved) -> usize;
        Solved::score => fn(&Solved) -> Score;
        [Solved::weight, Solved::work] => [fn(&Solved) -> u64; 2];
        Solved::upper_bound => fn(&Solved) -> Option<usize>;
        Solved::weight_bound => fn(&Solved) -> Option<Weight>;
        Solved::optimal => fn(&Solved) -> bool;
        Solved::certified => fn(&Solved) -> Option<bool>;
        Solved::certificate => fn(&Solved) -> Option<&Certificate>;
        Solved::status => fn(&Solved) -> Status;
        Solved::seconds => fn(&Solved) -> f64;
        Certificate::bound => fn(&Certificate) -> Score;
        Certificate::write => fn(&Certificate, Vec<u8>) -> io::Result<Score>;
        CertificateError::is_out_of_memory => fn(&CertificateError) -> bool;
        check_certificate => fn(&Instance, io::Empty) -> Result<Score, CertificateError>;
        check_certificate_within => fn(&Instance, io::Empty, usize) -> Result<Score, CertificateError>;

        Sweep::new => fn() -> Plan;
        Sweep::from_file => fn(PathBuf) -> Result<Plan, SweepError>;
        Sweep::from_toml => fn(&str) -> Result<Plan, SweepError>;
        Sweep::solver => fn(Plan, &'static dyn Solver) -> Plan;
        [Sweep::algorithms::<String>, Sweep::families::<String>, Sweep::instances::<String>]
            => [fn(Plan, Vec<String>) -> Plan; 3];
        [Sweep::n, Sweep::c, Sweep::m] => [fn(Plan, Vec<usize>) -> Plan; 3];
        [Sweep::load, Sweep::eps] => [fn(Plan, Vec<f64>) -> Plan; 2];
        [Sweep::seeds, Sweep::threads] => [fn(Plan, usize) -> Plan; 2];
        [Sweep::seed, Sweep::budget] => [fn(Plan, u64) -> Plan; 2];
        [Sweep::certify, Sweep::rerun, Sweep::report] => [fn(Plan, bool) -> Plan; 3];
        Sweep::time_limit => fn(Plan, Duration) -> Plan;
        Sweep::interrupt => fn(Plan, Arc<AtomicBool>) -> Plan;
        Sweep::run => fn(&Plan, PathBuf) -> Result<SweepResults, SweepError>;
        SweepResults::rows => fn(&SweepResults) -> &[Row];
        SweepResults::complete => fn(&SweepResults) -> bool;
        SweepResults::summary => fn(&SweepResults) -> String;
        SweepResults::html => fn(&SweepResults) -> Result<String, SweepError>;
        SweepResults::figures => fn(&SweepResults) -> Result<Vec<(String, String)>, SweepError>;
        SweepResults::faults => fn(&SweepResults) -> Vec<String>;
        SweepResults::warnings => fn(&SweepResults) -> &[String];
    }
}

/// Has every method that the trait had, and no other.
struct FirstOnly;

impl Solver for FirstOnly {
    fn name(&self) -> &str {
        "first-only"
    }

    fn solve(&self, instance: &Instance, _: &Options, _: &mut Stop) -> Result<Outcome, SolveError> {
        Ok(Outcome::new(Schedule::new(vec![Placement::new(0, 0, instance.jobs()[0].release)])))
    }

    fn traits(&self) -> Traits {
        Traits::default()
    }

    fn guarantee(&self, _machines: usize, _: &Options) -> Option<f64> {
        None
    }

    fn guarantee_on(&self, _: &Instance, _: &Options) -> Option<f64> {
        None
    }
}

#[test]
fn a_program_written_against_the_first_release_compiles_and_runs() {
    let _compiled = [traits, data, functions];
    let instance = Instance::new(vec![Job::new(0, 10, 10), Job::new(1, 4, 2), Job::new(5, 9, 3)], 1).unwrap();
    let run = |solver| solve(solver, &instance, &Options::default(), Stop::default()).unwrap().throughput();
    assert_eq!([run(&FirstOnly), run(algorithm("exact").unwrap())], [1, 2]);
}
