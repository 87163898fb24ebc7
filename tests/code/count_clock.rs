//! `--count-clock`: the scan block reads a count that wraps, and no `TIME` or `LTIME`.

use super::st::Instance;
use crate::support::Workspace;

const WRAP: i64 = 1 << 32;
const CHIME: &str = "tick = 500 us; event chime in [200, inf] prohibitible;
                     plant Clock { activity On initial marked { chime -> On; } }";

fn code(flags: &str) -> String {
    Workspace::with_model(CHIME).tdes(&format!("synth model.tdes --emit st {flags}")).run().stdout
}

/// After its first scan.
fn block(count: i64, period: i64) -> Instance {
    let mut block = Instance::new(&code("--count-clock"), "sup_Scan");
    block.call(&[("Count", count), ("Period", period), ("req_chime", 1)]);
    block
}

/// Whether it chimes, and the fault.
fn scan(block: &mut Instance, count: i64) -> (bool, i64) {
    block.call(&[("Count", count % WRAP)]);
    (block.get("cmd_chime") == 1, block.get("FaultCode"))
}

#[test]
fn only_the_flag_takes_ltime_away() {
    assert!(code("").contains("Now : LTIME;"));
    assert!(!code("--count-clock").contains("TIME;") && !code("--count-clock").contains("TIME#"));
}

#[test]
fn ticks_do_not_drift_however_often_the_count_wraps() {
    let mut random = fastrand::Rng::with_seed(1);
    for period in [1, 500, WRAP / 2 - 1] {
        let epoch = WRAP - 1 - period;
        let (mut block, mut gone) = (block(epoch, period), 0);
        while gone < 200 * period {
            gone += random.i64(0..=period);
            assert_eq!(scan(&mut block, epoch + gone), (gone >= 200 * period, 0), "at {gone}");
        }
    }
}

#[test]
fn a_sleep_can_span_the_wrap() {
    let epoch = WRAP - 30_000;
    let mut block = block(epoch, 500);
    block.call(&[("MaySleep", 1)]);
    assert_eq!(block.get("IdleTicks"), 200);
    assert_eq!(scan(&mut block, epoch + 99_999), (false, 0));
    assert_eq!(scan(&mut block, epoch + 100_000), (true, 0));
}

#[test]
fn a_slow_scan_a_count_that_goes_back_and_no_period_are_faults_until_reset() {
    assert_eq!(scan(&mut block(WRAP - 1, 500), WRAP + 998), (false, 0));
    assert_eq!(scan(&mut block(WRAP - 1, 500), WRAP + 999), (false, 3));
    assert_eq!(scan(&mut block(7, 0), 8), (false, 4));
    let mut block = block(7, 500);
    assert_eq!(scan(&mut block, 6), (false, 3));
    block.call(&[("Reset", 1), ("Count", 90_000)]);
    block.call(&[("Reset", 0)]);
    for tick in 1..=200 {
        assert_eq!(scan(&mut block, 90_000 + 500 * tick), (tick == 200, 0));
    }
}
