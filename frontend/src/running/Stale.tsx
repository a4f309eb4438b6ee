import { Failure } from "../components/Failure";

/** A page that follows the plant keeps what it last had, and must say when that is no longer the present. */
export function Stale({ error }: { error: Error | null }) {
  return error && <Failure title="This page could not be brought up to date" error={error} />;
}
