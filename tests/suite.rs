//! Every test of the product, in one binary so that they share their judges and link once.

mod analysis;
mod certificates;
mod cli;
mod code;
mod docs;
mod editors;
mod engines;
mod import;
mod language;
mod layers;
mod library;
mod page;
mod reference;
mod support;
mod symbolic;
mod syntax;
mod synthesis;
mod zones;
