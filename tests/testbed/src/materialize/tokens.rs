//! Picks the meaning out of a statement. Materialize's parser has already judged its syntax.

use std::ops::Range;

use super::fault::{Fault, Outcome};

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Token {
    /// Folded to lower case.
    Word(String),
    Quoted(String),
    Text(String),
    Symbol(char),
}

#[derive(Clone)]
pub(super) struct Tokens<'a> {
    sql: &'a str,
    all: Vec<(Token, Range<usize>)>,
    position: usize,
}

impl<'a> Tokens<'a> {
    pub fn of(sql: &'a str) -> Self {
        let (mut all, mut rest) = (Vec::new(), sql);
        while let Some(first) = rest.chars().next() {
            let start = sql.len() - rest.len();
            let past = |end: &str| rest.split_once(end).map_or("", |(_, after)| after);
            let is_word = |next: char| next.is_alphanumeric() || next == '_' || next == '$';
            let (token, after) = match rest.as_bytes() {
                [b'-', b'-', ..] => (None, past("\n")),
                [b'/', b'*', ..] => (None, past("*/")),
                [b'"', ..] => enclosed(&rest[1..], '"', false, Token::Quoted),
                [b'\'', ..] => enclosed(&rest[1..], '\'', false, Token::Text),
                [b'e' | b'E', b'\'', ..] => enclosed(&rest[2..], '\'', true, Token::Text),
                _ if is_word(first) => {
                    let (word, after) = rest.split_at(rest.find(|next| !is_word(next)).unwrap_or(rest.len()));
                    (Some(Token::Word(word.to_lowercase())), after)
                }
                _ => ((!first.is_whitespace()).then_some(Token::Symbol(first)), &rest[first.len_utf8()..]),
            };
            rest = after;
            all.extend(token.map(|token| (token, start..sql.len() - rest.len())));
        }
        Self { sql, all, position: 0 }
    }

    pub fn is_done(&self) -> bool {
        self.position >= self.all.len()
    }

    pub fn take(&mut self) -> Option<Token> {
        let (token, _) = self.all.get(self.position)?;
        self.position += 1;
        Some(token.clone())
    }

    /// Moves past the keywords and symbols of `phrase`, if all of them come next.
    pub fn eat(&mut self, phrase: &str) -> bool {
        let mut position = self.position;
        for part in phrase.split(' ') {
            match self.all.get(position) {
                Some((Token::Word(word), _)) if word.eq_ignore_ascii_case(part) => {}
                Some((Token::Symbol(symbol), _)) if part.chars().eq([*symbol]) => {}
                _ => return false,
            }
            position += 1;
        }
        self.position = position;
        true
    }

    /// Moves past the next `phrase`, however far off, if there is one.
    pub fn seek(&mut self, phrase: &str) -> bool {
        let start = self.position;
        while !self.eat(phrase) {
            if self.take().is_none() {
                self.position = start;
                return false;
            }
        }
        true
    }

    pub fn has(&self, phrase: &str) -> bool {
        self.clone().seek(phrase)
    }

    pub fn name(&mut self) -> Outcome<String> {
        match self.take() {
            Some(Token::Word(name) | Token::Quoted(name)) => Ok(name),
            _ => Err(Fault::unmodelled(self.sql)),
        }
    }

    /// A string, or `None` for NULL.
    pub fn text(&mut self) -> Option<String> {
        if let Some(Token::Text(text)) = self.take() { Some(text) } else { None }
    }

    /// The values of a `SET`, to the end of the statement.
    pub fn values(&mut self) -> String {
        let piece = |token| match token {
            Token::Word(text) | Token::Quoted(text) | Token::Text(text) => text,
            Token::Symbol(',') => ", ".to_owned(),
            Token::Symbol(';') => String::new(),
            Token::Symbol(symbol) => symbol.to_string(),
        };
        std::iter::from_fn(|| self.take()).map(piece).collect()
    }

    pub fn path(&mut self) -> Outcome<Vec<String>> {
        self.separated(".", Self::name)
    }

    pub fn list<T>(&mut self, one: impl FnMut(&mut Self) -> Outcome<T>) -> Outcome<Vec<T>> {
        self.separated(",", one)
    }

    fn separated<T>(&mut self, mark: &str, mut one: impl FnMut(&mut Self) -> Outcome<T>) -> Outcome<Vec<T>> {
        let mut found = vec![one(self)?];
        while self.eat(mark) {
            found.push(one(self)?);
        }
        Ok(found)
    }

    /// The text up to the bracket that closes the one just eaten.
    pub fn bracketed(&mut self) -> &'a str {
        let (start, mut depth) = (self.offset(), 1);
        loop {
            let end = self.offset();
            match self.take() {
                Some(Token::Symbol('(')) => depth += 1,
                Some(Token::Symbol(')')) if depth > 1 => depth -= 1,
                Some(Token::Symbol(')')) | None => return &self.sql[start..end],
                Some(_) => {}
            }
        }
    }

    /// The whole statement, with each `phrase` exchanged for `text`.
    pub fn replacing(mut self, phrase: &str, text: &str) -> String {
        let (mut result, mut copied) = (String::new(), 0);
        while self.seek(phrase) {
            result += &self.sql[copied..self.all[self.position - phrase.split(' ').count()].1.start];
            result += text;
            copied = self.all[self.position - 1].1.end;
        }
        result + &self.sql[copied..]
    }

    fn offset(&self) -> usize {
        self.all.get(self.position).map_or(self.sql.len(), |(_, span)| span.start)
    }
}

fn enclosed(text: &str, quote: char, escapes: bool, token: fn(String) -> Token) -> (Option<Token>, &str) {
    let (mut content, mut rest) = (String::new(), text.chars());
    while let Some(next) = rest.next() {
        if next == quote && !rest.as_str().starts_with(quote) {
            break;
        }
        content.extend(match next {
            _ if next == quote => rest.next(),
            '\\' if escapes => match rest.next() {
                Some(width @ ('u' | 'U')) => {
                    let digits: String = rest.by_ref().take(if width == 'u' { 4 } else { 8 }).collect();
                    u32::from_str_radix(&digits, 16).ok().and_then(char::from_u32)
                }
                Some('n') => Some('\n'),
                Some('r') => Some('\r'),
                Some('t') => Some('\t'),
                other => other,
            },
            _ => Some(next),
        });
    }
    (Some(token(content)), rest.as_str())
}

pub(super) fn literal(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}
