/** A mistake in what the user gave us. The command line prints its message alone and exits with 2. */
export class InputError extends Error {
  override name = "InputError";
}
