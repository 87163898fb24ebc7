//! Types and arithmetic.

snapshots! {
    argument_of_the_wrong_type [E0210 E0210 E0210] "
        …
        spec Tray(put: event, size: int, open: bool) { state S initial { put -> S; } }
        spec Out = Tray(3, 2 s, finish);";

    deadline_without_a_unit [E0210 E0210 E0210] "
        const N = 3;
        …
        require leave Press.Busy within 4;
        require leave Press.Busy within N + 1;
        require leave Press.Busy within N + 1 ticks;";

    unit_on_a_duration [E0210] "
        const LIMIT = 3 ticks;
        …
        require leave Press.Busy within LIMIT ticks;";

    numbers_and_conditions [E0210 E0210 E0210 E0210] "
        …
        spec S {
            var level: 0..3 = 0;
            var open: bool = 0;
            state A initial {
                start when level -> A;
                finish when open == 1 do open += 1 -> A;
            }
        }";

    event_for_a_number [E0210] "
        …
        event late in [1, finish];";

    not_constant [E0211 E0211] "
        plant P {
            event go in [1, size];
            var size: 1..3 = 1;
            var copy: 1..3 = size;
            activity A initial { go -> A; }
        }";

    overflow [E0212 E0212] "
        const BIG = 9223372036854775807 + 1;
        …
        spec S { var x: 0..2000000000 = 0; state A initial { start when x * x * x > 0 -> A; } }";

    division_by_zero [E0213 E0213] "
        const N = 1;
        const SHARE = 12 / (N - 1);
        …
        spec S { var x: 0..3 = 0; state A initial { start when 6 % x == 0 -> A; } }";

    decimal_without_a_unit [E0214] "
        event go in [1, 2.5];
        plant P { activity A initial { go -> A; } }";

    argument_count [E0215 E0215] "
        tick = 500 ms;
        plant Machine(slowest: duration) { activity A initial { } }
        plant Left = Machine();
        plant Right = Machine(1,5 s);";

    wrong_keywords [E0216 E0216] "
        plant Machine() { state A initial { } }
        spec Left = Machine();";

    template_without_an_instance [E0210 E0201] "
        …
        plant Oven(size: int, heat: duration) {
            event done in [1, heat];
            var load: 0..heat = 0;
            activity Hot initial { done when load < sise -> Hot; }
        }";
}
