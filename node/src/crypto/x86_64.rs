//! graviola's key exchange and cipher, in the form that snow takes.

use graviola::aead::ChaCha20Poly1305;
use graviola::key_agreement::x25519::{PublicKey, StaticPrivateKey};
use snow::Error;
use snow::params::{CipherChoice, DHChoice, HashChoice};
use snow::resolvers::CryptoResolver;
use snow::types::{Cipher, Dh, Hash, Random};

const KEY_BYTES: usize = 32;
const TAG_BYTES: usize = 16;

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

    fn resolve_cipher(&self, choice: &CipherChoice) -> Option<Box<dyn Cipher>> {
        (*choice == CipherChoice::ChaChaPoly)
            .then(|| Box::new(ChaChaPoly(ChaCha20Poly1305::new([0; KEY_BYTES]))) as _)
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

struct ChaChaPoly(ChaCha20Poly1305);

/// Noise puts four zero bytes before its counter.
fn nonce(counter: u64) -> [u8; 12] {
    let mut nonce = [0; 12];
    nonce[4..].copy_from_slice(&counter.to_le_bytes());
    nonce
}

impl Cipher for ChaChaPoly {
    fn name(&self) -> &'static str {
        "ChaChaPoly"
    }

    fn set(&mut self, key: &[u8; KEY_BYTES]) {
        self.0 = ChaCha20Poly1305::new(*key);
    }

    fn encrypt(&self, counter: u64, associated: &[u8], plain: &[u8], out: &mut [u8]) -> usize {
        let (text, rest) = out.split_at_mut(plain.len());
        text.copy_from_slice(plain);
        let tag = rest.first_chunk_mut().expect("snow leaves room for the tag");
        self.0.encrypt(&nonce(counter), associated, text, tag);
        plain.len() + TAG_BYTES
    }

    fn decrypt(
        &self,
        counter: u64,
        associated: &[u8],
        sealed: &[u8],
        out: &mut [u8],
    ) -> Result<usize, Error> {
        let (sealed, tag) = sealed.split_last_chunk::<TAG_BYTES>().ok_or(Error::Decrypt)?;
        let text = &mut out[..sealed.len()];
        text.copy_from_slice(sealed);
        self.0
            .decrypt(&nonce(counter), associated, text, tag)
            .map(|()| text.len())
            .map_err(|_| Error::Decrypt)
    }
}
