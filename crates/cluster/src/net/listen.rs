//! Choosing the addresses that a member listens on.

use std::io;
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener, ToSocketAddrs};

/// Listens on the address of `own`, which is this member's line of the hosts file.
pub(super) fn listen(own: &str) -> io::Result<Vec<TcpListener>> {
    let resolved: Vec<SocketAddr> = own.to_socket_addrs()?.collect();
    let listeners = match port_on_all_addresses(own, &resolved) {
        Some(port) => {
            // On many systems the first takes IPv4 too, and the second then fails.
            let ipv6 = TcpListener::bind((Ipv6Addr::UNSPECIFIED, port));
            match (ipv6, TcpListener::bind((Ipv4Addr::UNSPECIFIED, port))) {
                (Err(_), Err(error)) => return Err(error),
                (ipv6, ipv4) => [ipv6, ipv4].into_iter().flatten().collect(),
            }
        }
        None => vec![TcpListener::bind(&resolved[..])?],
    };
    listeners.iter().try_for_each(|listener| listener.set_nonblocking(true))?;
    Ok(listeners)
}

/// Debian and others let a host's own name resolve to a loopback address, which no other host can
/// reach. Its real address is then unknown, so it listens on all.
fn port_on_all_addresses(own: &str, resolved: &[SocketAddr]) -> Option<u16> {
    let host = own.rsplit_once(':').map_or(own, |(host, _)| host);
    let means_loopback = own.parse::<SocketAddr>().is_ok() || host.eq_ignore_ascii_case("localhost");
    resolved.iter().find(|address| address.ip().is_loopback() && !means_loopback).map(SocketAddr::port)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_name_that_resolves_to_loopback_listens_on_all_addresses() {
        let port = |own: &str, address: &str| port_on_all_addresses(own, &[address.parse().unwrap()]);
        assert_eq!(port("node1:7400", "127.0.1.1:7400"), Some(7400));
        assert_eq!(port("node1:7400", "192.0.2.1:7400"), None);
        assert_eq!(port("127.0.0.1:7400", "127.0.0.1:7400"), None);
        assert_eq!(port("localhost:7400", "[::1]:7400"), None);
    }
}
