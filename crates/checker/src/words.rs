//! A certificate as a stream of words. Only one word is held at a time.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use crate::{Int, Result};

/// The bytes that a word may take, with the white space before it.
const LONGEST: usize = 100;

/// Opens a certificate. A long file that was cut short is refused at once, not after all of it is checked.
pub fn open(path: &Path) -> io::Result<Result<BufReader<File>>> {
    let (mut file, mut tail) = (File::open(path)?, [0; 2 * LONGEST]);
    if file.metadata()?.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    } else if file.metadata()?.len() > 1 << 20 {
        file.seek(SeekFrom::End(-(tail.len() as i64)))?;
        file.read_exact(&mut tail).and_then(|()| file.rewind())?;
        if !tail.trim_ascii_end().ends_with(b"end") {
            return Ok(Err("its last word is not \"end\": it was cut short, or is no certificate".into()));
        }
    }
    Ok(Ok(BufReader::new(file)))
}

pub struct Words<'a> {
    bytes: io::Bytes<BufReader<&'a mut dyn BufRead>>,
    /// The word last read, which is empty at the end of the text, and whether it has been taken.
    word: Vec<u8>,
    taken: bool,
    /// The line of that word, and the line that reading has reached.
    pub line: u64,
    reached: u64,
}

impl<'a> Words<'a> {
    pub fn new(text: &'a mut dyn BufRead) -> Self {
        Self { bytes: BufReader::new(text).bytes(), word: Vec::new(), taken: true, line: 1, reached: 1 }
    }

    fn peek(&mut self) -> Result<&[u8]> {
        if std::mem::take(&mut self.taken) {
            // The byte that ended the last word is the first of the space before this one.
            let mut length = usize::from(!self.word.is_empty());
            self.word.clear();
            for byte in self.bytes.by_ref() {
                let byte = byte.map_err(|error| error.to_string())?;
                self.reached += u64::from(byte == b'\n');
                if !byte.is_ascii_whitespace() {
                    self.line = self.reached;
                    self.word.push(byte);
                } else if !self.word.is_empty() {
                    break;
                }
                length += 1;
                require!(length <= LONGEST, "a word, or the space before it, is too long for a certificate");
            }
        }
        Ok(&self.word)
    }

    fn instead_of(&self, expected: &str) -> String {
        match self.word.is_empty() {
            true => format!("the certificate is cut short: expected {expected}"),
            false => format!("expected {expected}, found \"{}\"", self.word.escape_ascii()),
        }
    }

    /// Moves past the next word if it is this one.
    pub fn take(&mut self, word: &str) -> Result<bool> {
        self.taken = self.peek()? == word.as_bytes();
        Ok(self.taken)
    }

    pub fn expect(&mut self, word: &str) -> Result<()> {
        require!(self.take(word)?, "{}", self.instead_of(&format!("{word:?}")));
        Ok(())
    }

    /// A whole number of either sign.
    pub fn time(&mut self) -> Result<Int> {
        let number = str::from_utf8(self.peek()?).ok().and_then(|word| word.parse::<i64>().ok());
        self.taken = true;
        number.map(Int::from).ok_or_else(|| self.instead_of("a whole number of 64 bits"))
    }

    pub fn number(&mut self) -> Result<Int> {
        let number = self.time()?;
        require!(number >= 0, "{number} is negative");
        Ok(number)
    }

    /// The number of one of `count` things.
    pub fn index(&mut self, thing: &str, count: usize) -> Result<usize> {
        let number = self.number()?;
        require!(number < count as Int, "there is no {thing} {number}");
        Ok(number as usize)
    }
}
