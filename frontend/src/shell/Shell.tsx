import { Container, Group, Menu, UnstyledButton } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { BookOpen, ChevronDown, KeyRound, LogOut } from "lucide-react";
import { useState } from "react";
import { Link, NavLink, Outlet, ScrollRestoration } from "react-router";
import { PasswordDialog } from "../access/PasswordDialog";
import { SignInPage } from "../access/SignInPage";
import { SignOutDialog, useSignOut } from "../access/SignOutDialog";
import { useSameUser } from "../access/useSameUser";
import { identityQuery, WATCHED } from "../api/queries";
import type { Identity } from "../api/types";
import { Failure } from "../components/Failure";
import { Loaded } from "../components/Loaded";
import { Notices } from "./Notices";
import classes from "./shell.module.css";
import { unsavedWork, useWarningOnClosing } from "./unsaved";

const WIDEST = 1560;
const MARGIN = { base: "xs", sm: "lg" };
const PAGES = [
  { to: "/plants", label: "Plants" },
  { to: "/jobs", label: "Results" },
  { to: "/published", label: "Published" },
  { to: "/examples", label: "Examples" },
  { to: "/admin", label: "Administration", role: "administrator" },
];

/** The frame of every page that needs a sign-in. */
export function Shell() {
  const query = useQuery({ ...identityQuery, ...WATCHED });
  useWarningOnClosing(query.data?.name);
  if (!useSameUser(query.data?.name)) return null;
  return (
    <Loaded query={query} what="Batchwright" height={50}>
      {(identity) => (identity ? <SignedIn identity={identity} /> : <SignInPage />)}
    </Loaded>
  );
}

function SignedIn({ identity }: { identity: Identity }) {
  const [changingPassword, setChangingPassword] = useState(false);
  const [isWarned, setWarned] = useState(false);
  const signOut = useSignOut();
  return (
    <>
      <header className={classes.header}>
        <Container size={WIDEST} px={MARGIN}>
          <Group mih={50} py={6} gap={4} justify="space-between">
            <Link to="/" className={classes.brand}>
              <img src="/logo.svg" alt="" width={30} height={30} />
              Batchwright
            </Link>
            <Group component="nav" className={classes.pages}>
              {PAGES.filter(({ role }) => !role || role === identity.role).map(({ to, label }) => (
                <NavLink key={to} to={to} className={classes.link}>
                  {label}
                </NavLink>
              ))}
            </Group>
            <Menu position="bottom-end" width={200}>
              <Menu.Target>
                <UnstyledButton className={classes.link}>
                  <span className={classes.user}>{identity.name}</span> <ChevronDown size={14} />
                </UnstyledButton>
              </Menu.Target>
              <Menu.Dropdown>
                <Menu.Label>Role: {identity.role}</Menu.Label>
                <Menu.Item component="a" href="/api/v1/docs" target="_blank" leftSection={<BookOpen size={15} />}>
                  API reference
                </Menu.Item>
                <Menu.Item leftSection={<KeyRound size={15} />} onClick={() => setChangingPassword(true)}>
                  Change password
                </Menu.Item>
                <Menu.Item
                  leftSection={<LogOut size={15} />}
                  onClick={() => (unsavedWork().length ? setWarned(true) : signOut.mutate())}
                >
                  Sign out
                </Menu.Item>
              </Menu.Dropdown>
            </Menu>
          </Group>
        </Container>
      </header>
      <Container component="main" size={WIDEST} px={MARGIN} py="md">
        {signOut.error && <Failure title="You are still signed in" error={signOut.error} mb="md" />}
        <Notices />
        <Outlet />
      </Container>
      {changingPassword && <PasswordDialog onClose={() => setChangingPassword(false)} />}
      {isWarned && <SignOutDialog onClose={() => setWarned(false)} />}
      <ScrollRestoration />
    </>
  );
}
