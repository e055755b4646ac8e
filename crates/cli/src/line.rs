//! A line of input, and errors that point into it.

use std::fmt::Write;
use std::path::Path;

use pervade::notation::{self, Session, Statement};
use unicode_width::UnicodeWidthStr;

use crate::{Error, Result};

/// What sets input apart from output, at the prompt and in errors.
pub(crate) const INDENT: &str = "      ";

/// Of a long line, an error shows this many characters either side of the caret.
const REACH: usize = 60;

pub(crate) struct Line<'a> {
    text: String,
    /// The script that it is from, and its number there.
    place: Option<(&'a Path, usize)>,
    pub statements: Vec<Statement>,
}

impl<'a> Line<'a> {
    pub fn parse(
        text: String,
        place: Option<(&'a Path, usize)>,
        session: &Session,
    ) -> Result<Self> {
        let line = Self {
            text,
            place,
            statements: Vec::new(),
        };
        let statements = session
            .parse(&line.text)
            .map_err(|error| line.report(error))?;
        Ok(Self { statements, ..line })
    }

    /// The error, then the line with a caret under the fault.
    pub fn report(&self, error: notation::Error) -> Error {
        let column = error.column();
        let shown = |start: usize, len: usize| -> String {
            let characters = self.text.chars().skip(start).take(len);
            characters
                .map(|character| {
                    if character.is_control() {
                        ' '
                    } else {
                        character
                    }
                })
                .collect()
        };
        let cut = |is_cut| if is_cut { "…" } else { "" };
        let before = cut(column > REACH).to_owned()
            + &shown(column.saturating_sub(REACH), column.min(REACH));
        let after = shown(column, REACH) + cut(self.text.chars().nth(column + REACH).is_some());
        let gap = " ".repeat(before.width());
        let mut report = format!("{error}\n{INDENT}{before}{after}\n{INDENT}{gap}^");
        if let Some((script, number)) = self.place {
            let _ = write!(report, "\nin line {number} of {}", script.display());
        }
        Error::Apl(report)
    }

    /// The text from the start of `statement` to the end of the line.
    pub fn text_from(&self, statement: &Statement) -> String {
        self.text.chars().skip(statement.column()).collect()
    }
}
