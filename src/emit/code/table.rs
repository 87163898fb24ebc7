//! A constant table of integers, in no particular language.

/// What decides a column's integer type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// The narrowest unsigned type that holds the column.
    Index,
    /// The type of the state's fields.
    Field,
    /// The signed type in which expressions are evaluated.
    Value,
    /// 32 bits whatever the bounds, so that they do not change the code.
    Slack,
}

pub struct Column {
    pub name: &'static str,
    pub kind: Kind,
    pub meaning: &'static str,
}

pub struct Row {
    pub cells: Vec<i64>,
    pub note: String,
}

pub struct Table {
    pub name: &'static str,
    /// What one row is called.
    pub item: &'static str,
    pub meaning: &'static str,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// The number by which other rows know its first.
    pub first_number: i64,
}

impl Table {
    pub fn new(
        (name, item): (&'static str, &'static str),
        meaning: &'static str,
        columns: &[(&'static str, Kind, &'static str)],
    ) -> Self {
        let columns = columns.iter().map(|&(name, kind, meaning)| Column { name, kind, meaning });
        Self { name, item, meaning, columns: columns.collect(), rows: Vec::new(), first_number: 0 }
    }

    /// The index that the next row will get.
    pub fn end(&self) -> i64 {
        self.rows.len() as i64
    }

    pub fn push(&mut self, cells: impl Into<Vec<i64>>, note: impl Into<String>) {
        self.rows.push(Row { cells: cells.into(), note: note.into() });
    }

    pub fn drop_columns(&mut self, names: &[&str]) {
        while let Some(index) = self.columns.iter().position(|column| names.contains(&column.name))
        {
            self.columns.remove(index);
            for row in &mut self.rows {
                row.cells.remove(index);
            }
        }
    }

    /// C and Structured Text have no empty arrays.
    pub fn pad(&mut self) {
        if self.rows.is_empty() {
            self.push(vec![0; self.columns.len()], "unused");
        }
    }
}
