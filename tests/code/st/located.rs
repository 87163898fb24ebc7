//! Located variables, and the conversions between their sizes.

use super::{Block, Scalar, Section, Type};

/// Each size by its letter in an address.
const SIZES: [(char, &str, Scalar); 4] = [
    ('X', "BOOL", Scalar::Bool),
    ('W', "INT", Scalar::Int),
    ('D', "DINT", Scalar::Dint),
    ('L', "LINT", Scalar::Lint),
];

/// Checks the address as OpenPLC would, and gives whether it is an input or an output.
pub fn declare(block: &mut Block, name: &str, address: String, r#type: &Type) -> Section {
    assert!(block.is_program, "{name} is located outside a program");
    let (section, rest) = match address.split_at(2) {
        ("%I", rest) => (Section::Input, rest),
        ("%Q", rest) => (Section::Output, rest),
        _ => panic!("{address} is no terminal"),
    };
    let size = SIZES.iter().find(|size| rest.starts_with(size.0)).expect(&address).2;
    assert_eq!(*r#type, Type::Scalar(size), "{name} does not fit {address}");
    let position = Vec::from_iter(rest[1..].split('.').map(|part| part.parse::<u32>().unwrap()));
    let exists =
        matches!((size == Scalar::Bool, &*position), (true, [..1024, ..8]) | (false, [..1024]));
    assert!(exists, "OpenPLC has no {address}");
    assert!(block.addresses.insert(address, name.into()).is_none(), "{name} shares an address");
    section
}

/// The types of the argument and the result of a function such as `INT_TO_DINT`.
pub fn conversion(function: &str) -> [Scalar; 2] {
    let integer = |name| SIZES[1..].iter().find(|size| size.1 == name).map(|size| size.2);
    let types = function.split_once("_TO_").and_then(|(from, to)| integer(from).zip(integer(to)));
    let types = types.filter(|(from, to)| from != to);
    types.unwrap_or_else(|| panic!("not every PLC has a function {function}")).into()
}
