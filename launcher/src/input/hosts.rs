//! The machines of `launcher configs --hosts`: one address or name a line.

use std::collections::HashSet;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};

use anyhow::{Context, Result, bail, ensure};

use crate::input::file::{name_of, read_text_within};
use crate::terminal::files;
use crate::terminal::words::printable;

/// The longest list.
const FILE_BYTES: usize = 4 << 20;

/// The longest name that DNS allows.
const NAME_BYTES: usize = 253;

/// What a spreadsheet may have above its column of machines. Each is a lawful host name too.
const HEADINGS: [&str; 12] = [
    "host",
    "hosts",
    "hostname",
    "name",
    "ip",
    "address",
    "ip_address",
    "machine",
    "machines",
    "laptop",
    "laptops",
    "computer",
];

#[derive(Debug, PartialEq)]
pub(crate) enum Host {
    Address(IpAddr),
    /// In lower case. It is not looked up here: its machine may not be on yet.
    Name(String),
}

impl Host {
    fn parse(word: &str) -> Result<Host> {
        if let Ok(address) = word.trim_start_matches('[').trim_end_matches(']').parse::<IpAddr>() {
            ensure!(
                !address.is_unspecified() && !address.is_multicast(),
                "{word} is no one machine's address"
            );
            return Ok(Host::Address(address));
        }
        let name = word.strip_suffix('.').unwrap_or(word);
        let is_label = |label: &str| {
            label.starts_with(|c: char| c.is_ascii_alphanumeric())
                && label.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
        };
        // A mistyped address is no name.
        let ends_in_number =
            name.rsplit('.').next().is_some_and(|end| end.bytes().all(|b| b.is_ascii_digit()));
        if name.len() <= NAME_BYTES && name.split('.').all(is_label) && !ends_in_number {
            return Ok(Host::Name(name.to_ascii_lowercase()));
        }
        let advice = if word.contains(':') { "; ports are set by --base-port" } else { "" };
        let found: String = word.chars().take(NAME_BYTES + 1).collect();
        bail!("expected one IP address or host name, found \"{}\"{advice}", printable(&found))
    }

    pub(crate) fn is_loopback(&self) -> bool {
        match self {
            Host::Address(address) => address.is_loopback(),
            Host::Name(name) => name == "localhost",
        }
    }

    /// Where others reach this port of it.
    pub(crate) fn address(&self, port: u16) -> String {
        match self {
            Host::Address(address) => SocketAddr::new(*address, port).to_string(),
            Host::Name(name) => format!("{name}:{port}"),
        }
    }

    /// Where a node there listens: on every address, since a machine's own name often means loopback
    /// to itself, and its listed address may be a router's.
    pub(crate) fn listen(&self, port: u16) -> String {
        match self {
            _ if self.is_loopback() => self.address(port),
            Host::Address(IpAddr::V6(_)) => SocketAddr::from((Ipv6Addr::UNSPECIFIED, port)).to_string(),
            _ => SocketAddr::from((Ipv4Addr::UNSPECIFIED, port)).to_string(),
        }
    }

    /// `scp` would take a colon for the end of a host name.
    pub(crate) fn folder(&self) -> String {
        match self {
            Host::Address(address) => address.to_string().replace(':', "_"),
            Host::Name(name) if files::is_reserved(name) => format!("_{name}"),
            Host::Name(name) => name.clone(),
        }
    }
}

pub(crate) fn read(path: &str) -> Result<Vec<Host>> {
    let hosts = parse(&read_text_within(path, FILE_BYTES)?).with_context(|| name_of(path))?;
    if let [Host::Name(first), _, ..] = &hosts[..]
        && HEADINGS.contains(&first.as_str())
    {
        say!("warning: took `{first}` for a machine's name; if it is a heading, put a # before it");
    }
    Ok(hosts)
}

fn parse(text: &str) -> Result<Vec<Host>> {
    let mut hosts: Vec<Host> = Vec::new();
    let mut folders = HashSet::new();
    for (number, line) in (1..).zip(text.lines()) {
        let word = line.split('#').next().unwrap_or_default().trim();
        if word.is_empty() {
            continue;
        }
        let host = Host::parse(word).with_context(|| format!("line {number}"))?;
        ensure!(folders.insert(host.folder()), "line {number}: {word} is listed twice");
        hosts.push(host);
    }
    ensure!(!hosts.is_empty(), "it lists no machine; expected one IP address or host name a line");
    if let Some(own) =
        hosts.iter().find(|host| host.is_loopback()).filter(|_| !hosts.iter().all(Host::is_loopback))
    {
        let own = match own {
            Host::Address(address) => address.to_string(),
            Host::Name(name) => name.clone(),
        };
        bail!("the other machines cannot reach {own}; list this machine's address on their network");
    }
    Ok(hosts)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses_and_names_are_read_among_comments() {
        let hosts = parse("# room 4\n 192.0.2.7 # by the door\n\nAda.Local.\n[2001:db8::1]\n").unwrap();
        let all = |what: fn(&Host) -> String| hosts.iter().map(what).collect::<Vec<_>>().join(" ");
        assert_eq!(all(|host| host.address(9)), "192.0.2.7:9 ada.local:9 [2001:db8::1]:9");
        assert_eq!(all(|host| host.listen(9)), "0.0.0.0:9 0.0.0.0:9 [::]:9");
        assert_eq!(all(Host::folder), "192.0.2.7 ada.local 2001_db8__1");
        let devices = parse("AUX\ncom1.local\ncom10\nconsole").unwrap();
        assert_eq!(
            Vec::from_iter(devices.iter().map(Host::folder)),
            ["_aux", "_com1.local", "com10", "console"]
        );
    }

    #[test]
    fn each_mistake_is_named() {
        for (text, expected) in [
            ("# nobody\n", "lists no machine"),
            ("a\nb\nA", "line 3: A is listed twice"),
            ("192.0.2.300", "line 1: expected one IP address"),
            ("a\nb c", "line 2: expected one"),
            ("../a", "expected one"),
            ("me@a", "expected one"),
            ("a:7001", "--base-port"),
            ("0.0.0.0", "no one machine's"),
            ("a\nlocalhost", "cannot reach localhost"),
            ("a\n::1", "cannot reach ::1;"),
        ] {
            let error = format!("{:#}", parse(text).unwrap_err());
            assert!(error.contains(expected), "{error}");
        }
    }
}
