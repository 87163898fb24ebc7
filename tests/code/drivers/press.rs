//! As press.c.

mod sup;

use sup::{Component, Deadline, Event, Input, Reason, Supervisor, Variable, value};

fn main() {
    let mut s = Supervisor::new();
    for line in std::io::stdin().lines() {
        match line.unwrap().parse::<i32>().unwrap() {
            next @ 0.. => assert!(s.step(Event::ALL[next as usize])),
            next => s.set_input(Input::Guard, next == -1),
        }
        print!(
            "{} {} {} {} {}",
            u8::from(s.activity(Component::Press) == value::PRESS_LOADED),
            s.variable(Variable::PressStrokes),
            u8::from(s.variable(Variable::PressMode) == value::MODE_AUTO),
            s.variable(Variable::Guard),
            s.slack(Deadline::Cleared),
        );
        for &event in Event::ALL {
            print!("|{}", s.refusal(event).map_or("", Reason::text));
        }
        println!();
    }
}
