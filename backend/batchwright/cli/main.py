"""The `batchwright` command. Each command imports what it needs when it runs, so that all start quickly."""

import typer

from batchwright.cli import accounts, database, documents, exporting, previewing, running, serving, solving

app = typer.Typer(
    help="Production scheduling for batch plants.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.command("solve")(solving.solve_command)
app.command("check")(documents.check_command)
app.command("preview")(previewing.preview_command)
app.command("export")(exporting.export_command)
app.command("workbook")(exporting.workbook_command)
app.command("schema")(documents.schema_command)
app.command("compile")(solving.compile_command)
app.command("serve")(serving.serve_command)
app.add_typer(running.app, name="run")
app.add_typer(database.app, name="database")
app.add_typer(accounts.app, name="keys")
app.add_typer(accounts.users_app, name="users")
