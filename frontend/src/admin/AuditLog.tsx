import { History } from "../history/History";

export function AuditLog() {
  return <History title="Audit log" hint="Who changed or published what" />;
}
