//! Every kind of error and warning. `docs/diagnostics.md` has a section for each.

use std::fmt;

macro_rules! codes {
    ($($name:ident = $text:literal,)*) => {
        /// A kind of error or warning. Its text never changes, and is never used again for another.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Code {
            $(#[doc = $text] $name,)*
        }

        impl Code {
            /// As users see it: `E0201`.
            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$name => $text,)*
                }
            }
        }
    };
}

codes! {
    // Files and syntax
    NotText = "E0101",
    NotUtf8 = "W0101",
    UnexpectedWord = "E0102",
    Semicolon = "E0103",
    Brace = "E0104",
    WrongKeyword = "E0105",
    ForeignNotation = "E0106",
    BadNumber = "E0107",
    BadQuotes = "E0108",
    BadComment = "E0109",
    NotAPlainName = "E0110",
    Misplaced = "E0111",
    TooManySyntaxErrors = "E0112",

    // Names
    UnknownName = "E0201",
    DeclaredTwice = "E0202",
    WrongKindOfName = "E0203",
    EventsPrintAlike = "E0204",
    EventNamedTick = "E0205",
    IncludeCycle = "E0206",
    UnreadableInclude = "E0207",
    NotRepeatable = "E0208",
    ConstantCycle = "E0209",

    // Types and arithmetic
    WrongType = "E0210",
    NotConstant = "E0211",
    Overflow = "E0212",
    DivisionByZero = "E0213",
    FractionWithoutUnit = "E0214",
    ArgumentCount = "E0215",
    WrongRole = "E0216",
    BadTable = "E0217",
    NoSuchEntry = "E0218",

    // Time
    NoTickLength = "E0220",
    NotWholeTicks = "E0221",
    TicksAndSteps = "E0222",
    BadTickLength = "E0223",
    MisplacedInf = "E0224",
    BoundOutOfRange = "E0225",
    BoundsReversed = "E0226",
    ProhibitibleWithDeadline = "E0227",
    TimeWhenUntimed = "E0228",
    InternalWithRange = "E0229",

    // Components and covers
    NoPlant = "E0301",
    NoInitialState = "E0302",
    SeveralInitialStates = "E0303",
    Nondeterminism = "E0304",
    GuardsTooHard = "E0305",
    EventWithoutPlant = "E0306",
    CoverWithoutGoal = "E0307",
    BadRange = "E0308",
    InitialOutOfRange = "E0309",
    ForeignWrite = "E0310",
    UpdatedTwice = "E0311",
    PlantReadsSpec = "E0312",

    // Models that cannot run
    CycleWithoutTick = "E0401",
    TimeStops = "E0402",
    LeavesRange = "E0403",
    NoFirstState = "E0404",

    // Rules files
    RulesVersion = "E0601",
    NotProhibitible = "E0602",
    RuleTwice = "E0603",
    WrongProbe = "E0604",
    BadTimeComparison = "E0605",
    ConstantComparison = "W0601",

    // Warnings
    UnusedEvent = "W0201",
    UnreachableState = "W0202",
    EventTooLate = "W0203",
    RestrictsNothing = "W0204",
    RoundedFactor = "W0205",
    BackwardRange = "W0206",
    ForgottenLoop = "W0207",
    RestartedTimer = "W0208",
    RoundedPause = "W0209",
    NothingOpen = "W0210",

    // Importing
    ImportDamaged = "E0501",
    ImportUnknownFormat = "E0502",
    ImportUnsupported = "E0503",
    ImportNondeterminism = "E0504",
    ImportInitialState = "E0505",
    ImportWrongName = "E0506",
    ImportControllability = "E0507",
    ImportNotTickAutomaton = "E0508",
    ImportInvalid = "E0509",
    ImportUnreadableModule = "E0510",
    ImportUnobservable = "W0501",
    ImportLeftOut = "W0502",
    ImportNothingMarked = "W0503",
    ImportAlphabetsDiffer = "W0504",
    ImportFlagOverruled = "W0505",
    ImportRenamed = "W0506",
    ImportPartlyAssigned = "W0507",
    ImportChoiceSeen = "W0508",

    // Limits
    TooMuchSource = "E0901",
    TooDeep = "E0902",
    TooManyDeclarations = "E0903",
    TooManyTerms = "E0904",
    ImportTooLarge = "E0910",
}

impl Code {
    /// Whether it reports a limit of tdes, and not a mistake in the model.
    pub fn is_limit(self) -> bool {
        self.as_str().starts_with("E09")
    }

    /// Whether it says where an imported model differs from its source.
    pub fn is_import_warning(self) -> bool {
        self.as_str().starts_with("W05")
    }
}

impl fmt::Display for Code {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.as_str())
    }
}
