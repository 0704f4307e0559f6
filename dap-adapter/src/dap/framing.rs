//! Cuts a stream of bytes into messages, and finds its feet again after a bad one.

use std::io;
use tokio::io::{AsyncBufRead, AsyncBufReadExt, AsyncReadExt};

const MESSAGE_MIB: usize = 16;
/// Of a longer line only the end is kept, where the header after a refused message would be.
const LINE_BYTES: usize = 256;
const LENGTH: &str = "content-length:";

pub(super) fn frame(body: &[u8]) -> Vec<u8> {
    [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
}

async fn read_line(input: &mut (impl AsyncBufRead + Unpin)) -> io::Result<String> {
    let mut line = Vec::new();
    while !line.ends_with(b"\n") {
        line.drain(..line.len().saturating_sub(LINE_BYTES));
        if (&mut *input).take(LINE_BYTES as u64).read_until(b'\n', &mut line).await? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
    }
    Ok(String::from_utf8_lossy(&line).trim().to_ascii_lowercase())
}

/// The body of the next message, or why it was refused. The outer error ends the stream.
pub(super) async fn read_message(
    input: &mut (impl AsyncBufRead + Unpin),
) -> io::Result<Result<Vec<u8>, String>> {
    let mut length = None;
    loop {
        let line = read_line(input).await?;
        if let Some((_, value)) = line.rsplit_once(LENGTH) {
            length = Some(value.trim().parse::<usize>().ok().filter(|&it| it <= MESSAGE_MIB << 20));
        } else if !line.is_empty() {
            length.get_or_insert(None);
        } else if let Some(length) = length {
            let Some(length) = length else {
                let limit =
                    format!("a message needs a Content-Length of at most {MESSAGE_MIB} MiB");
                return Ok(Err(limit));
            };
            let mut body = vec![0; length];
            input.read_exact(&mut body).await?;
            return Ok(Ok(body));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn messages(mut input: &[u8]) -> Vec<Result<Vec<u8>, String>> {
        let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
        std::iter::from_fn(|| runtime.block_on(read_message(&mut input)).ok()).collect()
    }

    #[test]
    fn headers_may_vary_in_case_order_and_line_end() {
        let input = b"content-LENGTH:2\nContent-Type: json\n\n{}\r\nContent-Length: 1\r\n\r\n1";
        assert_eq!(messages(input), [Ok(b"{}".to_vec()), Ok(b"1".to_vec())]);
    }

    #[test]
    fn an_absurd_length_is_refused_and_the_next_message_is_read() {
        for length in ["99999999999", "99999999999999999999999", "-1", "many"] {
            let input = format!("Content-Length: {length}\r\n\r\n{}", "{\"x\"}".repeat(500));
            let refusal = Err("a message needs a Content-Length of at most 16 MiB".into());
            let read = messages(&[input.as_bytes(), &frame(b"{}")].concat());
            assert_eq!(read, [refusal, Ok(b"{}".to_vec())]);
        }
    }

    #[test]
    fn a_message_is_found_after_random_noise() {
        let pieces: [&[u8]; 9] =
            [b"Content-Length:", b" 3", b"99999999", b"\r\n", b"\n", b"{", b"\xff\0", b":", b"-"];
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let noise = (0..random.usize(..40)).flat_map(|_| pieces[random.usize(..pieces.len())]);
            // The blank lines make up any short message that the noise has begun.
            let input = [noise.copied().collect(), vec![b'\n'; 9], frame(b"[1]")].concat();
            assert_eq!(messages(&input).last(), Some(&Ok(b"[1]".to_vec())), "{input:?}");
        }
    }
}
