//! Tokens. Words that are reserved in only one place, such as `guard`, stay identifiers.

use logos::{FilterResult, Lexer, Logos};

use crate::code::BinaryOp::{self, *};
use crate::diagnostic::{Result, Span};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n\r\f\u{a0}\u{feff}]+", skip r"\\[ \t]*\n", skip(r"//[^\n]*", allow_greedy = true))]
#[rustfmt::skip]
pub enum Token {
    #[token("/*", block_comment)] UnclosedComment,
    #[regex("[a-zA-Z_$][a-zA-Z0-9_$#]*")] Identifier,
    #[regex("[0-9]+")] Integer,
    #[regex(r"[0-9]+(\.[0-9]+([eE][+-]?[0-9]+)?|[eE][+-]?[0-9]+)")] Real,
    #[regex(r#""[^"\n]*""#)] Text,

    #[token("true")] True,
    #[token("false")] False,
    #[token("not")] NotWord,
    #[token("and")] AndWord,
    #[token("or")] OrWord,
    #[token("imply")] Imply,

    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
    #[token(":")] Colon,
    #[token(".")] Dot,
    #[token("?")] Question,
    #[token("!")] Bang,
    #[token("'")] Prime,
    #[token("&&")] And,
    #[token("||")] Or,
    #[token("->")] #[token("-u->")] Arrow,
    #[token("++", |_| 1)] #[token("--", |_| -1)] Increment(i32),
    #[token("=")] #[token(":=")] Assign,

    #[token("+", |_| Add)] #[token("-", |_| Subtract)]
    #[token("*", |_| Multiply)] #[token("/", |_| Divide)] #[token("%", |_| Remainder)] #[token("**", |_| Power)]
    #[token("&", |_| BitAnd)] #[token("|", |_| BitOr)] #[token("^", |_| BitXor)]
    #[token("<<", |_| ShiftLeft)] #[token(">>", |_| ShiftRight)]
    #[token("<?", |_| Minimum)] #[token(">?", |_| Maximum)]
    #[token("<", |_| Less)] #[token("<=", |_| AtMost)] #[token("=<", |_| AtMost)]
    #[token(">", |_| Greater)] #[token(">=", |_| AtLeast)] #[token("=>", |_| AtLeast)]
    #[token("==", |_| Equal)] #[token("!=", |_| Unequal)]
    Operator(BinaryOp),

    #[token("+=", |_| Add)] #[token("-=", |_| Subtract)]
    #[token("*=", |_| Multiply)] #[token("/=", |_| Divide)] #[token("%=", |_| Remainder)]
    #[token("&=", |_| BitAnd)] #[token("|=", |_| BitOr)] #[token("^=", |_| BitXor)]
    #[token("<<=", |_| ShiftLeft)] #[token(">>=", |_| ShiftRight)]
    AssignWith(BinaryOp),

    /// A character that starts no token. The parser reports it if it gets that far.
    Stray,
    End,
}

fn block_comment(lexer: &mut Lexer<'_, Token>) -> FilterResult<(), ()> {
    match lexer.remainder().find("*/") {
        Some(end) => {
            lexer.bump(end + 2);
            FilterResult::Skip
        }
        None => FilterResult::Emit(()),
    }
}

/// The tokens of `text`, which lies at `span`. The last is [`Token::End`].
pub fn tokenize(text: &str, span: Span) -> Result<Vec<(Token, Span)>> {
    let mut tokens = Vec::new();
    let mut end = span.start;
    for (token, range) in Token::lexer(text).spanned() {
        end = span.start + range.end as u32;
        let at = Span { start: span.start + range.start as u32, end, ..span };
        if token == Ok(Token::UnclosedComment) {
            return Err(at.error("this comment is never closed"));
        }
        tokens.push((token.unwrap_or(Token::Stray), at));
    }
    tokens.push((Token::End, Span { start: end, end, ..span }));
    Ok(tokens)
}

/// `text` with one blank in place of all that parts two tokens, comments included.
pub fn on_one_line(text: &str) -> String {
    let (mut line, mut end) = (String::new(), 0);
    for (_, range) in Token::lexer(text).spanned() {
        line.extend((range.start > end && !line.is_empty()).then_some(' '));
        end = range.end;
        line.push_str(&text[range]);
    }
    line
}

/// Each name in `text`, and where it starts.
pub fn identifiers(text: &str) -> impl Iterator<Item = (&str, usize)> {
    let names = Token::lexer(text).spanned().filter(|(token, _)| *token == Ok(Token::Identifier));
    names.map(|(_, range)| (&text[range.clone()], range.start))
}
