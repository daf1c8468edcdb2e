//! Syntax trees. Names are still text and nothing is checked.

use crate::code::BinaryOp;
use crate::diagnostic::Span;
use crate::{Direction, Urgency};

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    pub line: u32,
    pub depth: u32,
}

#[derive(Debug)]
pub enum ExprKind {
    Integer(i32),
    Real(f64),
    Text(String),
    Name(String),
    /// `label("name")`.
    Label(String),
    /// `x'`.
    Rate(Box<Expr>),
    Index(Box<Expr>, Box<Expr>),
    Field(Box<Expr>, Name),
    Call(Box<Expr>, Vec<Expr>),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    Logic(Connective, Box<Expr>, Box<Expr>),
    Choice(Box<[Expr; 3]>),
    /// `target = value`, or `target op= value`. Prefix `++` is `+= 1`.
    Assign(Option<BinaryOp>, Box<Expr>, Box<Expr>),
    /// `a xor b`.
    Either(Box<Expr>, Box<Expr>),
    /// Postfix `++` or `--`.
    PostIncrement(Box<Expr>, i32),
    Quantified(Quantifier, Box<Binder>, Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
    Imply,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Forall,
    Exists,
    Sum,
}

/// `name : domain`.
#[derive(Debug)]
pub struct Binder {
    pub name: Name,
    pub domain: TypeExpr,
}

#[derive(Debug)]
pub struct TypeExpr {
    pub kind: TypeKind,
    pub is_const: bool,
    pub is_meta: bool,
    pub is_urgent: bool,
    pub is_broadcast: bool,
    pub span: Span,
}

impl TypeExpr {
    /// Without prefixes.
    pub fn plain(kind: TypeKind, span: Span) -> Self {
        Self { kind, is_const: false, is_meta: false, is_urgent: false, is_broadcast: false, span }
    }
}

#[derive(Debug)]
pub enum TypeKind {
    Int(Option<Box<[Expr; 2]>>),
    /// Any 32-bit integer.
    Wide,
    Bool,
    Clock,
    Void,
    Channel,
    Scalar(Box<Expr>),
    Struct(Vec<Variables>),
    Named(String),
    Double,
    HybridClock,
}

/// What stands between an array's brackets.
#[derive(Debug)]
pub enum Dimension {
    /// A size, or a name that may turn out to be a type.
    Size(Expr),
    Domain(TypeExpr),
}

/// `type a[2] = {…}, b`: variables, fields or type names that share a base type.
#[derive(Debug)]
pub struct Variables {
    pub base: TypeExpr,
    pub declarators: Vec<Declarator>,
}

#[derive(Debug)]
pub struct Declarator {
    pub name: Name,
    pub dimensions: Vec<Dimension>,
    pub initialiser: Option<Initialiser>,
    pub is_reference: bool,
}

#[derive(Debug)]
pub enum Initialiser {
    Value(Expr),
    /// An item may name its field.
    List(Vec<(Option<Name>, Initialiser)>, Span),
}

#[derive(Debug)]
pub enum Declaration {
    Variables(Variables),
    Typedef(Variables),
    Function(Function),
    /// Channels from the lowest priority to the highest; `None` is `default`.
    ChannelPriorities(Vec<Vec<Option<Expr>>>, Span),
    Template(Template),
    /// Names that are harmless until they are used, such as those of live sequence charts; and what they are, in the plural.
    Unsupported(Vec<Name>, &'static str),
    Instantiation(Instantiation),
    /// Templates from the lowest priority to the highest.
    System(Vec<Vec<Name>>),
    /// `before_update { … }` if the flag is set, else `after_update { … }`.
    Hook(bool, Vec<Expr>, Span),
    /// The text of a `query { … }` block.
    Query(Span),
}

#[derive(Debug)]
pub struct Function {
    pub result: TypeExpr,
    pub name: Name,
    pub parameters: Vec<Variables>,
    pub body: Vec<Statement>,
}

#[derive(Debug)]
pub enum Statement {
    Block(Vec<Statement>),
    /// A block without a scope of its own.
    Sequence(Vec<Statement>),
    Variables(Variables),
    Typedef(Variables),
    Expressions(Vec<Expr>),
    /// Of a condition with commas, the last expression decides.
    If(Vec<Expr>, Box<Statement>, Option<Box<Statement>>),
    /// All of `while`, `do` and C's `for`.
    Loop {
        condition: Vec<Expr>,
        body: Box<Statement>,
        step: Vec<Expr>,
        tests_first: bool,
    },
    Iterate(Binder, Box<Statement>),
    Return(Option<Expr>, Span),
}

#[derive(Debug)]
pub struct Template {
    pub name: Name,
    pub parameters: Vec<Variables>,
    pub declarations: Vec<Declaration>,
    pub locations: Vec<Location>,
    pub initial: Vec<usize>,
    pub edges: Vec<Edge>,
}

#[derive(Debug)]
pub struct Location {
    pub name: Name,
    /// False for an XML location that has only its id, which queries write after a `_`.
    pub is_named: bool,
    pub invariant: Vec<Expr>,
    pub urgency: Urgency,
    /// A fork in an edge, not a place to be in.
    pub is_branchpoint: bool,
    pub labels: Vec<String>,
    pub line: u32,
}

impl Template {
    pub fn new(name: Name) -> Self {
        Self {
            name,
            parameters: Vec::new(),
            declarations: Vec::new(),
            locations: Vec::new(),
            initial: Vec::new(),
            edges: Vec::new(),
        }
    }
}

impl Location {
    pub fn new(name: Name, line: u32) -> Self {
        Self {
            name,
            is_named: true,
            invariant: Vec::new(),
            urgency: Urgency::None,
            is_branchpoint: false,
            labels: Vec::new(),
            line,
        }
    }
}

#[derive(Debug, Default)]
pub struct Edge {
    pub source: usize,
    pub target: usize,
    pub select: Vec<Binder>,
    pub guard: Vec<Expr>,
    pub sync: Option<(Expr, Direction)>,
    pub update: Vec<Expr>,
    /// In a TChecker file, these two take the place of `sync` and `update`.
    pub event: Option<u32>,
    pub statements: Vec<Statement>,
    /// Where the statements are written.
    pub statement_spans: Vec<Span>,
    pub line: u32,
}

/// `name(parameters) = template(arguments);`
#[derive(Debug)]
pub struct Instantiation {
    pub name: Name,
    pub parameters: Vec<Variables>,
    pub template: Name,
    pub arguments: Vec<Expr>,
}

#[derive(Debug)]
pub enum Query {
    Possibly(Expr),
    Invariantly(Expr),
    PotentiallyAlways(Expr),
    Eventually(Expr),
    LeadsTo(Expr, Expr),
    /// Each quantity comes with its text.
    Spread {
        wanted: crate::Wanted,
        condition: Option<Expr>,
        quantities: Vec<(String, Expr)>,
    },
}
