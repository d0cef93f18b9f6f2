//! The tuning values of the search. They change how soon it gets its answer, and never whether a bound holds.
//!
//! The defaults were chosen on generated instances. Each range is safe in any combination with the others.

crate::settings! {
    pub struct Settings {
        // Presolve and the first schedule.

        /// From this many windows on, the search begins in blocks of time, which can share the threads.
        blocks_from: usize = 100_000,
        /// A block ends where the jobs that cross its end have at most one in this many of its value.
        blocks_loss_one_in: u64 = 600; 1.0..=1e9,
        /// The blocks are searched to this gap. Their bound is too loose for a much smaller one.
        blocks_gap: f64 = 0.005; 0.0..=1.0,
        /// From this many jobs on, the baselines run first or on a thread, as they could overrun a time
        /// limit.
        baselines_first_from: usize = 20_000,
        /// The greedy rule looks at this many coming jobs, which keeps it near-linear on many machines.
        greedy_lookahead: usize = 64; 0.0..=1024.0,

        // The portfolio.

        /// A round takes in parts until it has this many turns. No more threads than this are used.
        round_turns: usize = 16; 1.0..=1024.0,
        /// Threads are started after this much work, which is far more than it takes to start them.
        threads_from: u64 = 2_000_000,
        /// A turn lasts one in this many of the work that its part has had, so that news travels soon enough.
        turn_one_in: u64 = 64; 1.0..=1e9,
        /// No turn is shorter than this much work, which pays for the round.
        shortest_turn: u64 = 20_000; 200.0..=1e9,
        /// Nor is it shorter than this for each window, which pays for bringing the part into the cache.
        turn_per_window: u64 = 200; 0.0..=1e6,
        /// At most this many windows count for that, as a larger part does not fit the cache anyway.
        turn_windows: usize = 20_000; 0.0..=1e6,
        /// A part gets all its workers after this much work. Most parts are proved sooner, by one beam
        /// worker.
        portfolio_from: u64 = 20_000_000,
        /// A large part waits that long for every this many windows, as its first steps are dear.
        portfolio_windows: usize = 5000; 1.0..=1e9,
        /// A gap above one in this many of the bound is wide, and then the ADMM heuristic gets more work.
        wide_gap_one_in: u32 = 200; 1.0..=1e9,
        /// While the ADMM heuristic has the best schedule, a beam worker gets one in this many of a turn.
        beam_share_one_in: u64 = 3; 1.0..=64.0,
        /// While it has not and the gap is narrow, the ADMM heuristic gets one in this many of a turn.
        admm_share_one_in: u64 = 16; 1.0..=64.0,
        /// It gets one in this many where the gap is wide but a decomposition runs, as the bound is then to
        /// blame.
        admm_loose_share_one_in: u64 = 4; 1.0..=64.0,
        /// There it also counts as stalled once the part has had this many times the work at its last
        /// success.
        admm_stalls_after: u64 = 3; 1.0..=1e9,
        /// A decomposition gets the work of this many beam workers, or that fraction of one while on trial.
        decomposition_share: u64 = 2; 1.0..=3.0,

        // The Lagrangian bound.

        /// The first round of pricing makes this many subgradient steps. Few are needed on easy parts.
        first_iterations: usize = 20; 2.0..=1e4,
        /// Each round makes this many times the steps of the last, so that it costs about as much as all
        /// before.
        iteration_growth: f64 = 2.5; 1.5..=10.0,
        /// Pricing has stalled once a round gains less than one in this many of a typical job's value.
        pricing_stalls_one_in: u32 = 16; 1.0..=1e6,
        /// It then gets only one in this many of the work of the beam searches.
        pricing_share_one_in: u64 = 16; 1.0..=1e6,
        /// The second round waits if a beam search gained this many typical jobs, as the next may well be
        /// exact.
        pricing_waits_from: u32 = 8; 0.0..=32.0,
        /// The longest path L has about this many steps for each window in the first bound, which is to be
        /// cheap.
        bound_steps: usize = 16; 2.0..=1024.0,
        /// It has about this many in the first subgradient steps, where it only steers. Later rounds get
        /// more.
        descent_steps: usize = 8; 2.0..=1024.0,
        /// L never has many more steps than this. By default only the memory limits them.
        most_steps: usize = 4_000_000_000; 2.0..=4e9,
        /// The scale of the first subgradient steps. Later rounds take ever shorter ones.
        first_step: f64 = 0.6; 0.0..=2.0,
        /// A round of this many steps opens with long ones, as some prices still have far to go.
        reheat_from: usize = 100,
        /// The length of those steps, as a share of a job's reduced profit.
        reheat: f64 = 0.3; 0.0..=1.0,
        /// The share of the last direction that a step keeps. It evens out the zigzag of subgradients.
        momentum: f64 = 0.93; 0.0..=0.999,
        /// The weight of the newest subgradient beside the momentum. It damps swings.
        look_ahead: f64 = 0.1; 0.0..=1.0,
        /// Steps are in proportion to a job's reduced profit plus this share of its value, so that 0 can move
        /// too.
        step_floor: f64 = 0.45; 0.01..=2.0,
        /// What each use takes off a job's profit in a relaxed schedule, in steps. It spreads the uses over
        /// like jobs.
        repeat_penalty: f64 = 0.2; 0.0..=2.0,
        /// A relaxed schedule uses a job at most this often. A tiny job with a huge window could swamp the
        /// step.
        most_uses: u32 = 12; 1.0..=255.0,
        /// Lowering the prices may take this many times the work of L. With many sizes it could take far
        /// more.
        tighten_work: u64 = 16; 0.0..=1e6,

        // The beam search.

        /// The width of the first beam search, which is enough for most small parts.
        first_width: usize = 4; 1.0..=1e6,
        /// Each beam search is this many times as wide as the last, so that it costs more than all before.
        width_growth: usize = 4; 2.0..=64.0,
        /// A crowded layer may borrow one in this many of the width that other layers left unused.
        borrow_one_in: usize = 16; 1.0..=1e9,
        /// A lone worker reverses time after each beam search of this much work a window. One end is often
        /// easier.
        reverse_from: u64 = 8000,
        /// A beam search can pause after this many states, so that turns end on time.
        pause_every: usize = 512; 1.0..=1e9,
        /// Dead branches are first freed at this many nodes. Before that they take too little memory to
        /// matter.
        first_sweep: usize = 1 << 20,
        /// A layer of this many states finds dominance through an index. For fewer, testing all pairs is
        /// faster.
        index_from: usize = 64,
        /// The index compares this many machines beside the first. Further ones rule out few states.
        index_machines: usize = 7; 0.0..=64.0,
        /// It compares this many used jobs of each size, for the same reason.
        index_depth: u32 = 10; 1.0..=64.0,
        /// It leaves out further sizes at this many columns, as each column costs memory and time.
        index_columns: usize = 2048; 0.0..=65536.0,
        /// States with equal bounds are ranked by how closely they follow the mean of this many relaxed
        /// schedules.
        guide_schedules: usize = 32; 1.0..=1024.0,
        /// What a deviation of one typical job from that mean costs, in typical jobs. It is only to break
        /// ties.
        guide_stiffness: f64 = 0.0007; 0.0..=0.1,
        /// That mean is kept for this many stretches of time for each job, so that few starts share one.
        guide_resolution: u64 = 8; 1.0..=64.0,
        /// What running a job a mean slack ahead of need costs, in typical jobs. It too is only to break
        /// ties.
        earliness_cost: f64 = 3e-5; 0.0..=0.1,
        /// A job is urgent only if its price is this share of a typical job. The bound can do without the
        /// others.
        earliness_price: f64 = 0.02; 0.001..=1.0,

        // The ADMM heuristic.

        /// A machine chooses about this many jobs at once. More cost time, and fewer see too little ahead.
        admm_slice: usize = 14; 2.0..=64.0,
        /// The first cycle has this many sweeps, for an early schedule. Each cycle has twice as many as the
        /// last.
        admm_first_sweeps: usize = 8; 1.0..=1024.0,
        /// A cycle begins at this penalty for running a job twice, which leaves the machines nearly free.
        admm_first_penalty: f64 = 0.02; 0.001..=10.0,
        /// The penalty rises by this much over a cycle, slowly at first, so that the machines come to agree.
        admm_added_penalty: f64 = 0.6; 0.0..=10.0,
        /// The second heuristic has this share of those penalties. It settles later, and finds more in the
        /// end.
        admm_soft_level: f64 = 0.3; 0.01..=1.0,
        /// A cycle has settled if near its end at most one job in this many runs twice.
        admm_settled_one_in: usize = 500; 1.0..=1e6,
        /// The next cycle's penalties are lower by this factor if it has, and higher if not.
        admm_adjustment: f64 = 1.5; 1.0..=4.0,
        /// How far a sweep moves a price, as a share of the penalty. Longer steps swing.
        admm_step: f64 = 0.2; 0.0..=2.0,
        /// Of more jobs than a machine can choose from, this many are drawn. That limits the work of a step.
        admm_pool: usize = 2048; 256.0..=1e6,
        /// It is offered the most appealing this many of those.
        admm_offered: usize = 112; 1.0..=255.0,
        /// Chance adds up to this many penalties to a job's appeal, so that the machines do not all want the
        /// same.
        admm_noise: f64 = 0.3; 0.0..=10.0,
        /// A route that ends later must gain one in this many of a typical job more. That limits the routes
        /// kept.
        admm_grain_one_in: u32 = 500; 1.0..=1e6,

        // The preemptive relaxation.

        /// The preemptive relaxation starts after this much work on a part, as it needs only a first bound.
        preemptive_from: u64 = 50_000,
        /// With this many sizes or fewer the beam search mostly wins, so it waits for the other workers.
        preemptive_few_sizes: usize = 8,
        /// It takes parts of at most this many jobs, as longer ones have too many intervals. 0 turns it off.
        preemptive_jobs: usize = 20_000,
        /// It gives up past this many intervals, as each one adds a dimension to its knapsack.
        preemptive_intervals: usize = 48; 2.0..=256.0,
        /// Each knapsack tries to close one in this many of the gap, as each costs several times the last.
        preemptive_step_one_in: u32 = 4; 2.0..=1e6,
        /// The width of the first knapsack. It grows as that of the beam search does.
        knapsack_width: usize = 64; 1.0..=1e6,
        /// A state of a knapsack is compared with at most this many others, which limits the quadratic work.
        knapsack_comparisons: usize = 2048,
        /// The best this many sets of a knapsack are tried as schedules, as the best alone may have no order.
        knapsack_sets: usize = 16; 1.0..=1024.0,
        /// Carlier's algorithm gives up on a set after this many nodes. It mostly succeeds soon or not at
        /// all.
        carlier_nodes: usize = 400; 1.0..=1e6,
        /// It also gives up once the nodes have held this many jobs in all, which limits its work on large
        /// sets.
        carlier_jobs: usize = 100_000; 0.0..=1e9,

        // The decomposition.

        /// The decomposition takes at most this many machines, as more lose too much at the cuts. 0 turns it
        /// off.
        decomposition_machines: usize = 3; 0.0..=16.0,
        /// It ends at a gap of one in this many. The rest is left to bounds that a certificate can hold.
        decomposition_gap_one_in: u32 = 500; 1.0..=1e9,
        /// Its first slices of time have this many windows each, which a beam search solves quickly.
        slice_windows: usize = 48; 1.0..=1e6,
        /// An average job may meet at most this many slices. Past that they share too many jobs to gain
        /// anything.
        slices_met: usize = 4; 1.0..=64.0,
        /// Longer slices are cut once the present ones can close less than one in this many of the gap.
        slices_spent_one_in: u32 = 8; 1.0..=1e6,
        /// The slices are cut again once newer prices are better by one in this many of the gap.
        slices_outdated_one_in: u32 = 4; 1.0..=1e6,
        /// A run across a cut is paid in about this many grades. More give a tighter bound and harder slices.
        stub_grades: u32 = 32; 1.0..=256.0,
        /// A job is negligible if its reduced profit is at most one in this many of a typical job's value.
        negligible_profit_one_in: u32 = 512; 1.0..=1e9,
        /// A second decomposition leaves those out, if one job in this many is negligible. Fewer change too
        /// little.
        negligible_jobs_one_in: usize = 8; 0.0..=1e6,
    }
}
