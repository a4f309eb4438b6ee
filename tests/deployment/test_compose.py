import re
import shutil
import subprocess
import sys
from ipaddress import ip_address, ip_network

import pytest
import yaml
from redis import Redis

from tests.support.cases import ROOT
from tests.support.deployment import COMPOSE_FILE, composed


def test_the_file_meets_the_compose_schema(tmp_path):
    def is_valid(file):
        command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", file]
        return subprocess.run(command, capture_output=True).returncode == 0

    misspelt = tmp_path / "misspelt.yml"
    misspelt.write_text(COMPOSE_FILE.read_text().replace("healthcheck:", "health_check:"))
    assert is_valid(COMPOSE_FILE)
    assert not is_valid(misspelt)


@pytest.mark.parametrize("given", ["POSTGRES_PASSWORD", "REDIS_PASSWORD"])
def test_no_secret_has_a_default(given):
    with pytest.raises(AssertionError, match=r"Set \w+_PASSWORD"):
        composed({given: "secret"})


def test_nothing_runs_as_root():
    services = yaml.safe_load(COMPOSE_FILE.read_text())["services"].values()
    [built_user] = re.findall(r"^USER (\S+)", (ROOT / "Dockerfile").read_text(), re.MULTILINE)
    users = {service.get("user", built_user if "build" in service else "root") for service in services}
    assert users == {"postgres", "redis", "10001"}


def test_every_lasting_service_passes_its_health_check(deployment):
    lasting = set(deployment.services) - {"migrate"} - (set() if shutil.which("redis-cli") else {"redis"})
    assert {name for name in lasting if deployment.is_healthy(name)} == lasting
    with Redis.from_url(deployment.broker_url, decode_responses=True) as redis:
        assert redis.config_get("maxmemory-policy") == {"maxmemory-policy": "noeviction"}


def test_the_api_trusts_the_networks_gateway():
    file = composed({"POSTGRES_PASSWORD": "secret", "REDIS_PASSWORD": "secret"})
    [network] = file["networks"]["default"]["ipam"]["config"]
    assert ip_address(network["gateway"]) in ip_network(network["subnet"])
    assert network["gateway"] in file["services"]["api"]["environment"]["FORWARDED_ALLOW_IPS"].split(",")
