/** 32 characters, so that a random byte picks each equally often. None is easily taken for another. */
const ALPHABET = "abcdefghijkmnpqrstuvwxyz23456789";

/** 140 random bits, which need no quoting in a URL or a shell. */
export function generatePassword(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(28)), (byte) => ALPHABET.charAt(byte % 32)).join("");
}
