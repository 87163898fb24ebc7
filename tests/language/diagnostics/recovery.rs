//! One run reports each independent mistake once, and nothing that follows from another.

snapshots! {
    typo_in_a_plant_leaves_specs_alone [E0201 E0306] "
        event go, stop, idle in [1, 2];
        plant P { activity A initial { go -> A; stpo -> A; } }
        spec S { state A initial { stop, idle -> A; } }";

    missing_declaration_is_one_mistake [E0201] "
        plant P {
            activity A initial { go -> B; }
            activity B { go -> A; }
        }
        require go within 3 ticks after go;";

    misspelt_declarations_are_one_mistake_each [E0201 E0201] "
        event go in [1, 2];
        plant P {
            var levle: 0..3 = 0;
            activity Idle initial { go when level < 3 do level += 1 -> Busy; }
            activity Bussy { go -> Idle; }
        }
        require leave P.Busy within 2 ticks;";

    repeated_typo_is_two_mistakes [E0201 E0201] "
        …
        require finsh only when Press.Busy;
        require finsh within 3 ticks after start;";

    typo_in_a_template_is_one_mistake [E0201] "
        plant Machine() { event go in [1, 2]; activity A initial { og -> A; } }
        plant Left = Machine();
        for i in 1..1000 { plant M[i] = Machine(); }";

    two_bad_instances_are_two_mistakes [E0309 E0309] "
        plant Tank(first: int) { var level: 0..3 = first; activity A initial { } }
        plant Left = Tank(4);
        plant Right = Tank(5);";

    unknown_loop_range [E0201] "
        for i in 1..COUNT { plant M[i] { activity A initial marked { } } }
        cover home: M[2].A and all(i in 1..3: M[i].A);";

    unknown_template [E0201] "
        plant Machine() { activity Idle initial { } }
        plant Left = Machin();
        require Left.go only when Left.Idle;";

    broken_declarations_still_declare [E0102 E0102 E0201] "
        const N = 3 +;
        event go in [1, ];
        plant P { var n: 0..N = 0; activity A initial { go -> B; } }
        require go within N ticks after go;";
}
