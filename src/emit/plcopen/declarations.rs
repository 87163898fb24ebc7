//! What a file of Structured Text declares.

/// The text of each comment that belongs to a declaration, without its delimiters.
pub type Comments<'a> = Vec<&'a str>;

#[derive(Default)]
pub struct File<'a> {
    /// The comment that opens the file.
    pub opening: Comments<'a>,
    /// A type is declared just as a variable is.
    pub types: Vec<Variable<'a>>,
    pub pous: Vec<Pou<'a>>,
    pub configuration: Option<Configuration<'a>>,
}

/// A program organisation unit: a function, a function block or a program.
pub struct Pou<'a> {
    pub name: &'a str,
    /// As the schema spells it.
    pub kind: &'static str,
    pub result: Option<Type<'a>>,
    pub sections: Vec<Section<'a>>,
    pub body: &'a str,
    pub comments: Comments<'a>,
}

pub struct Section<'a> {
    /// As the schema spells it.
    pub kind: &'static str,
    pub constant: bool,
    pub variables: Vec<Variable<'a>>,
}

pub struct Variable<'a> {
    pub name: &'a str,
    pub address: Option<&'a str>,
    pub r#type: Type<'a>,
    pub initial: Option<Value<'a>>,
    pub comments: Comments<'a>,
}

pub enum Type<'a> {
    Named(&'a str),
    /// With its length, where one is given.
    String(Option<&'a str>),
    /// Both ends of each dimension, and the type of the elements.
    Array(Vec<[&'a str; 2]>, Box<Self>),
}

pub enum Value<'a> {
    Literal(&'a str),
    /// Row after row.
    Array(Vec<&'a str>),
}

/// One resource, on which one task runs one program.
pub struct Configuration<'a> {
    pub name: &'a str,
    pub resource: &'a str,
    pub task: &'a str,
    pub interval: &'a str,
    pub priority: &'a str,
    pub instance: &'a str,
    pub program: &'a str,
    pub comments: Comments<'a>,
}
