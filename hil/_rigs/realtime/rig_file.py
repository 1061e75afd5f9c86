"""Rig files: which boards and modems a bench has. docs/bench.md explains the keys."""

from pathlib import Path

from pydantic import Field

from hal._external import ControllersTable
from hal._program import DEFAULT_MODEM_BAUD, Baud, FileName, Priority, port_beside
from hal._serial_ports import DEFAULT_BAUD
from railway import InputError
from railway._tables import Name, Table, read_versioned

FORMAT = 1


class TrainEquipment(Table):
    """`[[train]]`. With no boards, the train gets an emulated one."""

    id: Name
    io: FileName | None = None
    stimulus: FileName | None = None
    modem: FileName | None = None


class WaysideEquipment(Table):
    """`[wayside]`."""

    io: FileName | None = None
    modem: FileName | None = None


class RigFile(Table):
    """The top of the file. With no keys at all it is the `processes` rig."""

    format: int = FORMAT
    baud: Baud = DEFAULT_BAUD
    modem_baud: Baud = DEFAULT_MODEM_BAUD
    priority: Priority | None = None
    controllers: ControllersTable = Field(default_factory=ControllersTable)
    train: list[TrainEquipment] = []
    wayside: WaysideEquipment = Field(default_factory=WaysideEquipment)


def load_rig_file(file: Path) -> RigFile:
    """The file, with each relative path made to start from it."""
    rig = read_versioned(RigFile, file, FORMAT)
    if not rig.model_fields_set:
        raise InputError(file, "", "is empty; for a run with no equipment, use the rig 'processes'")
    seen: set[str] = set()

    def resolved(key: str, table: TrainEquipment | WaysideEquipment) -> dict[str, str]:
        written = table.model_dump(exclude={"id"}, exclude_none=True)
        ports = {name: port_beside(file, port) for name, port in written.items()}
        for name, port in ports.items():
            if port in seen:
                raise InputError(file, f"{key}.{name}", f"{port} is used twice")
            seen.add(port)
        return ports

    trains: list[TrainEquipment] = []
    for number, train in enumerate(rig.train, start=1):
        key = f"train[{number}]"
        if any(train.id == other.id for other in trains):
            raise InputError(file, f"{key}.id", f"{train.id!r} is used twice")
        if (train.io is None) != (train.stimulus is None):
            raise InputError(file, key, "needs both io and stimulus, or neither")
        if (train.modem is None) != (rig.wayside.modem is None):
            raise InputError(file, f"{key}.modem", "goes with wayside.modem: give both, or neither")
        trains.append(train.model_copy(update=resolved(key, train)))
    wayside = rig.wayside.model_copy(update=resolved("wayside", rig.wayside))
    return rig.model_copy(update={"train": trains, "wayside": wayside})
