//! Errors that only running the model can show.

snapshots! {
    cycle_without_tick [E0401] "
        event begin in [1, 1];
        event on, off;
        plant Lamp {
            activity New initial { begin -> Dark; }
            activity Dark { on -> Lit; }
            activity Lit { off -> Dark; }
        }";

    time_can_stop [E0402] "
        event go prohibitible;
        plant P {
            activity A initial { tick -> B; }
            activity B { go -> A; }
        }";

    variable_leaves_its_range [E0403] "
        event fill in [1, 2];
        plant Tank {
            var level: 0..2 = 0;
            activity Open initial { fill do level += 1 -> Open; }
        }";
}
