//! Whose code does Noise's key exchange and cipher.
//!
//! graviola's is quicker than snow's own, but needs an x86-64 processor of about 2015 or later. Both
//! compute the same functions, so the two ends of a link need not choose alike.

#[cfg(target_arch = "x86_64")]
mod x86_64;

use snow::resolvers::{BoxedCryptoResolver, DefaultResolver};

pub(crate) const NOISE: &str = "Noise_NNpsk0_25519_ChaChaPoly_BLAKE2s";

pub(crate) fn resolver() -> BoxedCryptoResolver {
    #[cfg(target_arch = "x86_64")]
    if x86_64::is_supported() {
        let preferred = Box::new(x86_64::Resolver);
        let fallback = Box::new(DefaultResolver);
        return Box::new(snow::resolvers::FallbackResolver::new(preferred, fallback));
    }
    Box::new(DefaultResolver)
}

#[test]
fn the_chosen_code_talks_with_snows_own_and_notices_any_change() {
    let builder =
        |resolver| snow::Builder::with_resolver(NOISE.parse().unwrap(), resolver).psk(0, &[7; 32]).unwrap();
    let (mut sealed, mut opened) = ([0; 2000], [0; 2000]);
    for [calling, called] in
        [[resolver(), Box::new(DefaultResolver)], [Box::new(DefaultResolver), resolver()]]
    {
        let mut ends =
            [builder(calling).build_initiator().unwrap(), builder(called).build_responder().unwrap()];
        for from in [0, 1] {
            let length = ends[from].write_message(&[], &mut sealed).unwrap();
            ends[1 - from].read_message(&sealed[..length], &mut opened).unwrap();
        }
        let [mut caller, mut answerer] = ends.map(|end| end.into_transport_mode().unwrap());
        for plain in [0, 1, 64, 65, 1500].map(|length| vec![9; length]) {
            let length = caller.write_message(&plain, &mut sealed).unwrap();
            for at in [0, length - 1] {
                let mut changed = sealed;
                changed[at] ^= 1;
                assert!(answerer.read_message(&changed[..length], &mut opened).is_err());
            }
            let length = answerer.read_message(&sealed[..length], &mut opened).unwrap();
            assert_eq!(opened[..length], plain);
        }
    }
}

#[test]
fn each_key_exchange_has_a_fresh_key() {
    let public_key = || {
        let mut pair = resolver().resolve_dh(&snow::params::DHChoice::Curve25519).unwrap();
        pair.generate(&mut *resolver().resolve_rng().unwrap()).map(|()| pair.pubkey().to_vec()).unwrap()
    };
    assert_ne!(public_key(), public_key());
}
