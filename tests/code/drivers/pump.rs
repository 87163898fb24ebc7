//! Obeys a script for pump.tdes, and prints what the supervisor says after each line.

mod sup;

use sup::{Event, Input, Output, Supervisor, first, value};

fn main() {
    let mut s = Supervisor::new();
    for line in std::io::stdin().lines() {
        let line = line.unwrap();
        let words: Vec<_> = line.split(' ').collect();
        let [a, b]: [i32; 2] = [1, 2].map(|word| words[word].parse().unwrap());
        let mut values = [value::PUMP_OFF; first::COUNT];
        (values[first::PUMP], values[first::PUMP_WORN]) = (a, b);
        let mut answer = 0;
        match words[0] {
            "r" => s = Supervisor::new(),
            "f" => answer = s.start(values).into(),
            "i" if a == 0 => s.set_input(Input::Button, b == 1),
            "i" => s.set_input(Input::Level, b),
            "e" => answer = s.step(Event::ALL[a as usize]).into(),
            "a" => answer = s.advance(a as u32),
            _ => answer = s.take_due().into(),
        }
        print!("{answer} ");
        Event::ALL.iter().for_each(|&event| print!("{}", u8::from(s.enabled(event))));
        print!(" {} {}", u8::from(s.started()), u8::from(s.must_force()));
        Output::ALL.iter().for_each(|&output| print!(" {}", s.output(output)));
        println!();
    }
}
