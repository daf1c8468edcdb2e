//! Queries.

use super::Parser;
use super::ast::Query;
use super::lexer::Token;
use crate::Wanted;
use crate::code::BinaryOp::Greater;
use crate::diagnostic::Result;

impl Parser<'_> {
    /// `None` if there is nothing but comments.
    pub fn query(&mut self) -> Result<Option<Query>> {
        if self.peek() == Token::End {
            return Ok(None);
        }
        if let Some(feature) = self.other_kind_of_query() {
            return Err(self.span().unsupported(feature));
        }
        let query = match [0, 1, 2].map(|distance| self.text_ahead(distance)) {
            ["E", "<", ">"] => Query::Possibly,
            ["A", "[", "]"] => Query::Invariantly,
            ["E", "[", "]"] => Query::PotentiallyAlways,
            ["A", "<", ">"] => Query::Eventually,
            ["sup", ":" | "{", _] => return self.spread(Wanted::Supremum).map(Some),
            ["inf", ":" | "{", _] => return self.spread(Wanted::Infimum).map(Some),
            ["bounds", ":" | "{", _] => return self.spread(Wanted::Bounds).map(Some),
            _ => return self.leads_to().map(Some),
        };
        self.position += 3;
        Ok(Some(query(self.expression()?)))
    }

    fn leads_to(&mut self) -> Result<Query> {
        // The lexer sees `--` and `>`, as it must in `i-->0`.
        let is_arrow =
            |pair: &[(Token, _)]| (pair[0].0, pair[1].0) == (Token::Increment(-1), Token::Operator(Greater));
        let Some(arrow) = self.tokens.windows(2).position(is_arrow) else {
            return Err(self.expected("a query: `E<>`, `A[]`, `E[]`, `A<>`, `-->`, `sup`, `inf` or `bounds`"));
        };
        self.tokens[arrow].0 = Token::Arrow;
        self.tokens.remove(arrow + 1);
        let trigger = self.expression()?;
        self.expect(Token::Arrow, "`-->`")?;
        Ok(Query::LeadsTo(trigger, self.expression()?))
    }

    fn spread(&mut self, wanted: Wanted) -> Result<Query> {
        self.advance();
        let condition = self.eat(Token::OpenBrace).then(|| self.expression()).transpose()?;
        if condition.is_some() {
            self.expect(Token::CloseBrace, "`}`")?;
        }
        self.expect(Token::Colon, "`:`")?;
        let with_text = |parser: &mut Self| {
            parser.expression().map(|term| (parser.excerpts.text(term.span).to_owned(), term))
        };
        Ok(Query::Spread { wanted, condition, quantities: self.list(with_text)? })
    }

    fn other_kind_of_query(&self) -> Option<&'static str> {
        let text = |index: usize| self.text_ahead(index);
        let is_game = |index| {
            matches!(
                (text(index), self.ahead(index + 1)),
                ("control", Token::Colon) | ("under", Token::Identifier)
            )
        };
        let is_until = |index| {
            matches!(text(index), "U" | "W")
                && !self.tokens.iter().any(|(token, _)| *token == Token::Increment(-1))
        };
        Some(match [0, 1, 2].map(text) {
            ["Pr" | "Pmax" | "simulate", ..] => "statistical queries",
            ["E", "[", third] if third != "]" => "statistical queries",
            ["A", "[", third] if third != "]" && (0..self.tokens.len()).any(is_until) => {
                "game and strategy queries"
            }
            ["control_t" | "strategy" | "saveStrategy" | "loadStrategy", ..] => "game and strategy queries",
            ["minE" | "maxE" | "minPr" | "maxPr", ..] => "learning queries",
            ["sat", ":", _] => "live sequence charts",
            _ if (0..self.tokens.len()).any(is_game) => "game and strategy queries",
            _ => return None,
        })
    }
}
