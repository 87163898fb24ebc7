//! The C on a simulated ATmega328P, which has 2 KB of RAM and an `int` of 16 bits.

use super::c::gcc;
use super::cases::{self, CASES};
use crate::support::{Workspace, example};

/// The flags with which the Arduino tools drop what a program does not use, and some warnings.
const AVR_GCC: &str = "avr-gcc -mmcu=atmega328p -std=gnu11 -Os -Wall -Wextra -Waddr-space-convert \
                       -Werror -ffunction-sections -fdata-sections -Wl,--gc-sections";

/// Its values pass 16 bits, and its arithmetic 32.
const WIDE: &str = "tick = 1 ms;
    event pump in [1, inf] prohibitible forcible;
    event drain in [70 s, 100 s];
    plant Tank {
        var level: -100000..100000 = 0;
        activity Low initial marked { pump do level = (level * 3000000 + 77777) % 100000 -> High; }
        activity High { drain do level = 0 -> Low; }
    }
    require reach Tank.High within 3 min;";

#[test]
fn it_gives_the_answers_of_the_host() {
    for (model, options, signals) in [
        (example("vehicle"), "--policy eager", ""),
        (example("level_crossing"), "--policy lazy", ""),
        (example("task_set"), "--policy lazy", ""),
        (example("junction"), "--policy eager --set ROADS=2", " -DHAS_SIGNALS"),
        (WIDE.into(), "--policy eager --engine zones", ""),
    ] {
        let workspace = Workspace::with_model(&model);
        workspace.tdes(&format!("synth model.tdes {options} --no-count -o sup.c")).run();
        workspace.write("walk.c", include_str!("drivers/walk.c"));
        gcc(&workspace, &format!("walk.c sup.c{signals}")).run();
        let wanted = workspace.shell("./a.out").run().stdout;
        assert!(!wanted.contains("after 0 commands"), "{model}");
        let build = format!("{AVR_GCC}{signals} walk.c sup.c -o walk.elf");
        let run = format!("{build} && timeout 100 simavr -m atmega328p -f 16000000 walk.elf 2>&1");
        workspace.shell(&run).run().says(wanted.trim());
    }
}

#[test]
fn every_kind_of_model_compiles() {
    let workspace = cases::generate("c");
    // No object of an AVR may pass 32 KB.
    let fits = |n: &usize| workspace.read(&format!("s{n}.c")).len() < 200_000;
    let sources = Vec::from_iter((0..CASES.len()).filter(fits).map(|n| format!("s{n}.c")));
    assert!(sources.len() > 70);
    workspace.shell(&format!("{AVR_GCC} -c {}", sources.join(" "))).run();
}

#[test]
fn the_vehicle_needs_under_100_bytes_of_ram() {
    let workspace = Workspace::with_model(example("vehicle"));
    workspace.tdes("synth model.tdes -o sup.c").run();
    let main = "#include \"sup.h\"
        sup_t s;
        int main(void) {
            char text[SUP_REASON_SIZE];
            sup_init(&s);
            sup_step(&s, sup_next_command(&s));
            sup_advance(&s, sup_idle_ticks(&s));
            return *sup_reason_text(sup_refusal(&s, sup_choose(&s)), text) + sup_activity(&s, 0);
        }";
    workspace.write("main.c", main);
    let ram = |flags: &str| -> usize {
        let sizes =
            workspace.shell(&format!("{AVR_GCC} {flags} main.c sup.c && avr-size a.out")).run();
        let sizes = sizes.stdout.lines().nth(1).unwrap().split_whitespace();
        sizes.skip(1).take(2).map(|bytes| bytes.parse::<usize>().unwrap()).sum()
    };
    // Strict C99 has no way to name the flash, so there the tables are in RAM.
    let [in_flash, in_ram] = ["", "-std=c99"].map(ram);
    assert!(in_flash < 100 && in_ram > 1000, "{in_flash} and {in_ram} bytes");
}
