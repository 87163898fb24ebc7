//! Generated supervisors, run by real compilers and compared with the reference at every step.

mod avr;
mod awkward;
mod c;
mod cases;
mod commands;
mod count_clock;
mod names;
mod page;
mod plcopen;
mod program;
mod python;
mod reading;
mod rust;
mod scan;
mod signals;
mod size;
mod st;
mod structured_text;
mod subset;
