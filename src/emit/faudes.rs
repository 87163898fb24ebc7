//! An automaton in the format of libFAUDES.
