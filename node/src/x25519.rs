//! Whose code does the key exchange, which is the dearest part of starting a cluster.
//!
//! graviola's X25519 takes half the time of snow's own, but needs an x86-64 processor of 2014 or later.
//! Both compute the same function, so the two ends of a link need not agree.

use snow::resolvers::{BoxedCryptoResolver, DefaultResolver};

pub(crate) fn resolver() -> BoxedCryptoResolver {
    #[cfg(target_arch = "x86_64")]
    if fast::is_supported() {
        let (preferred, fallback) = (Box::new(fast::Resolver), Box::new(DefaultResolver));
        return Box::new(snow::resolvers::FallbackResolver::new(preferred, fallback));
    }
    Box::new(DefaultResolver)
}

#[cfg(target_arch = "x86_64")]
mod fast {
    use graviola::key_agreement::x25519::{PublicKey, StaticPrivateKey};
    use snow::Error;
    use snow::params::{CipherChoice, DHChoice, HashChoice};
    use snow::resolvers::CryptoResolver;
    use snow::types::{Cipher, Dh, Hash, Random};

    const KEY_BYTES: usize = 32;

    /// graviola panics without any of these.
    pub(super) fn is_supported() -> bool {
        is_x86_feature_detected!("adx")
            && is_x86_feature_detected!("aes")
            && is_x86_feature_detected!("avx")
            && is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("pclmulqdq")
    }

    pub(super) struct Resolver;

    impl CryptoResolver for Resolver {
        fn resolve_dh(&self, choice: &DHChoice) -> Option<Box<dyn Dh>> {
            (*choice == DHChoice::Curve25519).then(|| Box::<KeyPair>::default() as _)
        }

        fn resolve_rng(&self) -> Option<Box<dyn Random>> {
            None
        }

        fn resolve_hash(&self, _: &HashChoice) -> Option<Box<dyn Hash>> {
            None
        }

        fn resolve_cipher(&self, _: &CipherChoice) -> Option<Box<dyn Cipher>> {
            None
        }
    }

    #[derive(Default)]
    struct KeyPair {
        private: [u8; KEY_BYTES],
        public: [u8; KEY_BYTES],
    }

    impl Dh for KeyPair {
        fn name(&self) -> &'static str {
            "25519"
        }

        fn pub_len(&self) -> usize {
            KEY_BYTES
        }

        fn priv_len(&self) -> usize {
            KEY_BYTES
        }

        fn set(&mut self, private: &[u8]) {
            self.private.copy_from_slice(private);
            self.public = StaticPrivateKey::from_array(&self.private).public_key().as_bytes();
        }

        fn generate(&mut self, random: &mut dyn Random) -> Result<(), Error> {
            let mut private = [0; KEY_BYTES];
            random.try_fill_bytes(&mut private).map(|()| self.set(&private))
        }

        fn pubkey(&self) -> &[u8] {
            &self.public
        }

        fn privkey(&self) -> &[u8] {
            &self.private
        }

        fn dh(&self, public: &[u8], out: &mut [u8]) -> Result<(), Error> {
            let public = PublicKey::from_array(public.first_chunk().ok_or(Error::Dh)?);
            let shared = StaticPrivateKey::from_array(&self.private).diffie_hellman(&public);
            shared.map(|shared| out[..KEY_BYTES].copy_from_slice(&shared.0)).map_err(|_| Error::Dh)
        }
    }
}

#[test]
fn the_chosen_code_and_snows_own_reach_one_secret_from_fresh_keys() {
    let fresh = |resolver: BoxedCryptoResolver| {
        let mut pair = resolver.resolve_dh(&snow::params::DHChoice::Curve25519).unwrap();
        pair.generate(&mut *resolver.resolve_rng().unwrap()).map(|()| pair).unwrap()
    };
    let (ours, theirs, mut secrets) = (fresh(resolver()), fresh(Box::new(DefaultResolver)), [[0; 32]; 2]);
    ours.dh(theirs.pubkey(), &mut secrets[0]).unwrap();
    theirs.dh(ours.pubkey(), &mut secrets[1]).unwrap();
    assert!(secrets[0] == secrets[1] && secrets[0] != [0; 32]);
    assert_ne!(ours.pubkey(), fresh(resolver()).pubkey());
}
