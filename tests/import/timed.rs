//! Automata with a clock.

use super::automata::ads;
use super::{assert_language, import, refused, supervisor, workspace};

/// A lamp that may be lit at any time, and goes out a tick later.
const LAMP: &str = "<Generator> Lamp <A> tick light +CF+ out </A>
<T> Dark tick Dark  Dark light Lit  Lit tick Warm
Warm out Dark </T> <I> Dark </I> <M> Dark Warm </M> </Generator>";

#[test]
fn one_cover_line_gives_a_deadline() {
    let files = workspace(&[("lamp.gen", LAMP)]);
    let outcome = import(&files, "--plant lamp.gen");
    outcome.says("event light prohibitible forcible;");
    assert_language(supervisor(&files), "0 tick 0, 0 light 1, 1 tick 2, 2 out 0", &[0, 2]);
    files.write("model.tdes", outcome.stdout + "cover warm: Lamp.Warm within 1 tick;");
    assert_language(supervisor(&files), "0 light 1, 1 tick 2, 2 out 0", &[0, 2]);
}

#[test]
fn options_name_the_clock_and_the_forcible_events_of_tct() {
    let plant = ads(2, "*", "0 0 0\n0 1 1\n1 0 0");
    let files = workspace(&[("p.ads", &plant), ("s.ads", &ads(2, "*", "0 1 1\n1 0 0"))]);
    import(&files, "--plant p.ads --spec s.ads --tick 0");
    assert_eq!(supervisor(&files), None);
    import(&files, "--plant p.ads --spec s.ads --tick 0 --forcible 1");
    assert_language(supervisor(&files), "0 1 1, 1 tick 0", &[0, 1]);

    files.write("p.ads", plant + "\nForcible events:\n1\n");
    import(&files, "--plant p.ads --tick 0").says("event `1` prohibitible forcible;");
    import(&files, "--plant p.ads").complains("W0502").complains("--tick 0");
    files.tdes("import --plant p.ads --forcible 1").exits(2).run().complains("--tick");
}

#[test]
fn what_is_no_tick_automaton_is_refused_or_imported_untimed() {
    let stuck = LAMP.replace("light +CF+ out", "light out +C+");
    refused(&workspace(&[("g.gen", &stuck)]), "--plant g.gen", "E0508", "g.gen:2", "time can stop");

    let files = workspace(&[("g.gen", &LAMP.replace("Warm out Dark", "Warm out Warm"))]);
    refused(&files, "--plant g.gen", "E0508", "g.gen:3", "--untimed");
    import(&files, "--plant g.gen --untimed").complains("`tick` to `tick_2`");
    assert_language(supervisor(&files), "0 tick_2 0, 0 light 1, 1 tick_2 2, 2 out 2", &[0, 2]);
}

#[test]
fn a_controllable_clock_is_pointed_out() {
    let files = workspace(&[("g.gen", &LAMP.replace("<A> tick", "<A> tick +C+"))]);
    import(&files, "--plant g.gen").complains("W0505").complains("only preempted");
}

#[test]
fn only_its_own_option_settles_a_flag_that_a_spec_alone_gives() {
    let plant = LAMP.replace("+CF+", "+C+").replace("Lamp", "Bulb");
    let files = workspace(&[("g.gen", &plant), ("s.gen", LAMP)]);
    import(&files, "--plant g.gen --spec s.gen --controllable light").complains("overrule");
    assert_eq!(import(&files, "--plant g.gen --spec s.gen --forcible light").stderr, "");
}
