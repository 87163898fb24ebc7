//! Included files.

use super::{show, snapshot};

#[test]
fn include_cycle() {
    let files = [
        ("model.tdes", "\ninclude \"a.tdes\";\n…"),
        ("a.tdes", "\ninclude \"b.tdes\";"),
        ("b.tdes", "\ninclude \"model.tdes\";"),
    ];
    snapshot("include_cycle", &show(&files, &["E0206"]));
}

#[test]
fn mistake_in_an_included_template() {
    let files = [
        ("model.tdes", "\ninclude \"lib/tank.tdes\";\nplant Left = Tank(-1);"),
        (
            "lib/tank.tdes",
            "\nplant Tank(size: int) { var level: 0..size = 0; activity A initial { } }",
        ),
    ];
    snapshot("mistake_in_an_included_template", &show(&files, &["E0308"]));
}

snapshots! {
    missing_include [E0207] "
        include \"machines.tdes\";
        plant Left = Machine(2 s);
        require start only when Right.Idle;";
}
