//! An automaton in the format of TCT.
