use std::collections::BTreeSet;

use crate::generate::{Family, Shape};
use model::{Instance, Job, MAX_JOBS};
use solve::algorithm;
use solve::testing::{optimum, run};

fn family(name: &str) -> Family {
    Family::load(name).unwrap()
}

fn with(name: &str, key: &str, value: f64) -> Family {
    family(name).with_parameter(key, value).unwrap()
}

/// The families that follow the load and use all c sizes.
fn loaded_families() -> impl Iterator<Item = Family> {
    Family::names().filter(|&name| name != "dps").map(family)
}

fn share(instance: &Instance, test: impl Fn(&Job) -> bool) -> f64 {
    instance.jobs().iter().filter(|job| test(job)).count() as f64 / instance.jobs().len() as f64
}

fn stretch(job: &Job) -> f64 {
    job.span() as f64 / job.processing as f64
}

fn throughput(name: &str, instance: &Instance) -> f64 {
    run(algorithm(name).unwrap(), instance).throughput() as f64
}

#[test]
fn every_instance_has_n_jobs_that_fit_and_exactly_c_sizes() {
    for family in loaded_families() {
        for (seed, n) in (0..).zip([1, 2, 3, 5, 8, 40, 300]) {
            for (c, m, load) in [(1, 1, 1.5), (2, 3, 0.3), (4, 2, 1.0), (7, 50, 900.0), (96, 1, 2.0)] {
                let instance = family.draw(&Shape { n, c, m, load }, seed).unwrap();
                let found = (instance.jobs().len(), instance.sizes().len(), instance.machines());
                assert_eq!(found, (n, c.min(n), m), "{}", family.name());
                assert!(
                    instance.jobs().iter().all(|job| job.fits() && job.release >= 0 && job.processing > 0)
                );
            }
        }
    }
}

#[test]
fn every_family_has_the_asked_load() {
    for family in loaded_families() {
        for (seed, (c, m, load)) in
            (0..).zip([(1, 1, 0.5), (2, 1, 1.5), (3, 2, 1.0), (4, 3, 4.0), (1, 2, 3.0), (3, 1, 0.8)])
        {
            let instance = family.draw(&Shape { n: 20_000, c, m, load }, seed).unwrap();
            let total: i64 = instance.jobs().iter().map(|job| job.processing).sum();
            let horizon = instance.jobs().iter().map(|job| job.deadline).max().unwrap();
            let found = total as f64 / (horizon as f64 * m as f64);
            assert!((found / load - 1.0).abs() < 0.03, "{}: {found} for {load}", family.name());
        }
    }
}

/// Stored rows name their instances by seed, so a change here cuts them off from their instances.
#[test]
fn a_seed_gives_the_same_instance_in_every_release() {
    let checksum = |name, seed| {
        let instance = family(name).draw(&Shape::new(60, 3, 2), seed).unwrap();
        let weights = (0..60).filter(|_| instance.is_weighted()).map(|job| instance.weight(job) as i64);
        let times =
            instance.all_windows().flat_map(|(_, w)| [w.release, w.deadline, w.processing]).chain(weights);
        times.fold(0, |sum, time| (sum * 31 + time) % 1_000_003)
    };
    let checksums = |seed| Family::names().map(|name| checksum(name, seed)).collect::<Vec<_>>();
    assert_eq!(
        checksums(1),
        [304324, 69986, 944957, 43020, 399456, 858964, 57927, 819297, 661256, 51168, 59423, 630352]
    );
    assert!(checksums(1).iter().zip(checksums(2)).all(|(a, b)| *a != b));
}

#[test]
fn the_basic_families_follow_their_laws() {
    let draw = |family: Family| family.draw(&Shape::new(20_000, 50, 1), 3).unwrap();
    let near = |found: f64, wanted: f64| assert!((found - wanted).abs() < 0.02, "{found} for {wanted}");
    let (tight, loose) = (draw(with("tight", "scale", 1e3)), draw(family("loose")));
    assert_eq!(share(&tight, |job| stretch(job) <= 4.0 && (5_000..=100_000).contains(&job.processing)), 1.0);
    near(share(&tight, |job| stretch(job) <= 2.0), 1.0 / 3.0);
    assert_eq!(share(&loose, |job| (6.0..=30.0).contains(&stretch(job))), 1.0);
    near(share(&draw(family("mixed")), |job| stretch(job) <= 4.0), 0.5);
    for tight_share in [0.0, 0.2, 1.0] {
        near(share(&draw(with("mixed", "tight_share", tight_share)), |job| stretch(job) <= 4.0), tight_share);
    }
    near(share(&draw(family("heavy")), |job| stretch(job) > 4.0), 4_f64.powf(-1.1));
    near(share(&draw(with("heavy", "tail_exponent", 2.0)), |job| stretch(job) > 4.0), 1.0 / 16.0);
    let all_sizes = with("tight", "scale", 1e6).draw(&Shape::new(10_000, 10_000, 1), 0).unwrap();
    near(share(&all_sizes, |job| job.processing < 10_000_000), 2_f64.ln() / 20_f64.ln());
}

#[test]
fn times_are_scaled_before_they_are_rounded() {
    let draw = |scale| with("mixed", "scale", scale).draw(&Shape::new(50, 3, 1), 5).unwrap();
    let (coarse, fine) = (draw(1e6), draw(1e9));
    assert!(fine.jobs().iter().all(|job| job.processing % 1_000_000_000 != 0));
    assert!(coarse.jobs().iter().zip(fine.jobs()).all(|(a, b)| (a.release - b.release / 1000).abs() < 100));
}

#[test]
fn the_largest_scale_that_is_accepted_does_not_overflow() {
    for name in Family::names() {
        for mut shape in [
            Shape::new(1, 1, 1),
            Shape { n: 200, c: 2, m: 100, load: 1000.0 },
            Shape { n: 30, c: 3, m: 2, load: 0.001 },
        ] {
            if name == "dps" {
                shape.load = 1.5;
            }
            let mut families = (0..60).rev().map(|power| with(name, "scale", 2_f64.powi(power)));
            let family = families.find(|family| family.check(&shape).is_ok()).unwrap();
            (0..5).for_each(|seed| assert_eq!(family.draw(&shape, seed).unwrap().jobs().len(), shape.n));
        }
    }
}

#[test]
fn a_shape_out_of_reach_is_refused_without_a_draw() {
    let refusal = |family: Family, shape| family.check(&shape).unwrap_err().to_string();
    assert!(refusal(family("tight"), Shape::new(200, 97, 1)).contains("possible sizes is 96"));
    assert!(refusal(family("tight"), Shape::new(MAX_JOBS + 1, 2, 1)).contains("n must be"));
    assert!(refusal(family("tight"), Shape::new(9, 0, 1)).contains("c must be"));
    assert!(refusal(family("tight"), Shape::new(9, 2, 0)).contains("machines"));
    assert!(
        refusal(family("tight"), Shape { load: f64::NAN, ..Shape::new(9, 2, 1) }).contains("load must be")
    );
    assert!(refusal(with("tight", "scale", 1e15), Shape::new(200, 2, 1)).contains("lower the scale"));
}

#[test]
fn bursty_releases_crowd_into_a_small_part_of_the_horizon() {
    let occupied = |name| {
        let instance = family(name).draw(&Shape::new(4000, 3, 1), 1).unwrap();
        let horizon = instance.jobs().iter().map(|job| job.deadline).max().unwrap();
        instance.jobs().iter().map(|job| job.release * 2000 / horizon).collect::<BTreeSet<_>>().len()
    };
    assert!(occupied("bursty") * 2 < occupied("tight"));
}

#[test]
fn multiscale_spans_fill_four_orders_of_magnitude() {
    for seed in 0..10 {
        let instance = family("multiscale").draw(&Shape::new(1000, 4, 1), seed).unwrap();
        assert!(instance.jobs().iter().map(|job| job.span().ilog10()).collect::<BTreeSet<_>>().len() >= 4);
    }
}

#[test]
fn few_windows_has_the_asked_releases_and_deadlines() {
    let instance = with("few-windows", "deadlines", 5.0).draw(&Shape::new(500, 20, 2), 0).unwrap();
    let distinct = |time: fn(&Job) -> i64| instance.jobs().iter().map(time).collect::<BTreeSet<_>>().len();
    assert_eq!((distinct(|job| job.release), distinct(|job| job.deadline)), (3, 5));
}

#[test]
fn weights_and_further_windows_leave_the_jobs_as_they_were() {
    let draw = |family: Family| family.draw(&Shape::new(4000, 5, 2), 3).unwrap();
    let (weighted, windows) = (draw(family("weighted")), draw(family("multi-window")));
    assert_eq!(weighted.jobs(), draw(family("mixed")).jobs());
    assert_eq!(windows.jobs(), draw(family("tight")).jobs());
    assert_eq!((0..4000).map(|job| weighted.weight(job)).collect::<BTreeSet<_>>(), (1..=10).collect());
    assert_eq!((0..4000).map(|job| windows.windows(job).count()).collect::<BTreeSet<_>>(), (1..=4).collect());
    assert!(
        windows
            .all_windows()
            .all(|(job, w)| w.as_job().fits() && w.processing == windows.jobs()[job].processing)
    );
    let tied = draw(with("weighted", "size_exponent", 1.0));
    assert!(
        (0..4000).all(|job| tied.weight(job) == weighted.weight(job) * tied.jobs()[job].processing as u64)
    );
}

#[test]
fn dps_follows_its_recipe_with_and_without_weights() {
    let dps = with("dps", "k1", 5.0).with_parameter("k2", 20.0).unwrap();
    let instance = dps.draw(&Shape::new(20_000, 100, 1), 0).unwrap();
    assert_eq!(instance.sizes(), (1..=100).collect::<Vec<_>>());
    let slack = |job: &Job| job.span() - job.processing;
    assert_eq!(share(&instance, |job| job.release <= 100_000 && (0..=400_000).contains(&slack(job))), 1.0);
    for half in [
        share(&instance, |job| job.processing <= 50),
        share(&instance, |job| job.release < 50_000),
        share(&instance, |job| slack(job) < 200_000),
        instance.total_weight() as f64 / 20_000.0 / 11.0,
    ] {
        assert!((half - 0.5).abs() < 0.02, "{half}");
    }
    let plain = dps.with_parameter("weighted", 0.0).unwrap().draw(&Shape::new(20_000, 100, 1), 0).unwrap();
    assert_eq!(plain, Instance::new(instance.jobs().to_vec(), 1).unwrap());
    // Independent draws, not one job of each size.
    assert!((50..80).contains(&dps.draw(&Shape::new(100, 100, 1), 0).unwrap().sizes().len()));
    assert!(
        dps.check(&Shape { load: 2.0, ..Shape::new(9, 2, 1) }).unwrap_err().to_string().contains("no load")
    );
}

#[test]
fn the_planted_optimum_equals_brute_force() {
    let (planted, mut with_decoys) = (family("planted"), 0);
    for seed in 0..400 {
        let load = [0.7, 1.0, 1.5, 2.0, 4.0][seed % 5];
        let shape = Shape { n: 4 + seed % 7, c: 1 + seed % 4, m: 1 + seed % 3, load };
        let (instance, known) = planted.draw_with_optimum(&shape, seed as u64).unwrap();
        assert_eq!(known, Some(optimum(&instance)), "{shape:?}, seed {seed}");
        with_decoys += usize::from(known < Some(shape.n));
    }
    assert!(with_decoys > 150);
}

#[test]
fn exact_proves_the_planted_optimum_that_greedy_rules_miss() {
    let (planted, mut missed) = (family("planted"), 0);
    for seed in 0..12 {
        let shape = Shape::new(40, 2 + seed % 3, 1 + seed % 2);
        let (instance, known) = planted.draw_with_optimum(&shape, seed as u64).unwrap();
        let exact = run(algorithm("exact").unwrap(), &instance);
        assert_eq!((Some(exact.throughput()), exact.upper_bound()), (known, known), "seed {seed}");
        missed += usize::from(throughput("earliest-finish", &instance) < exact.throughput() as f64);
    }
    assert!(missed >= 6);
}

#[test]
fn traps_hold_each_greedy_rule_near_half_the_optimum_or_below() {
    let mean_ratio = |name, c| {
        let ratio = |seed| {
            let instance = family("trap").draw(&Shape::new(100, c, 1), seed).unwrap();
            throughput(name, &instance) / throughput("exact", &instance)
        };
        (0..8).map(ratio).sum::<f64>() / 8.0
    };
    assert!(mean_ratio("earliest-finish", 1) < 0.55);
    assert!(mean_ratio("earliest-finish", 3) < 0.55);
    assert!(mean_ratio("jackson", 3) < 0.3);
    assert!(mean_ratio("shortest-first", 3) < 0.3);
}
