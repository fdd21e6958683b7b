"""Emits the implicit rules: one Python function for each structure and command, from what the registry says of it."""

from __future__ import annotations

from ..registry import Command, Member, Struct
from . import ledger, tables
from .facts import Facts
from .implicit_members import Lines, MemberWriter, when
from .source import block
from .usage import Usage

# Members of output structures that say what is asked for. So does every handle in one that is not only returned.
REQUESTS = (
    ("VkDataGraphPipelinePropertyQueryResultARM", "property"),
    ("VkExportMetalTextureInfoEXT", "plane"),
    ("VkGpaDeviceClockModeInfoAMD", "clockMode"),
)
SCOPES = {"inside": "INSIDE", "outside": "OUTSIDE"}
# Where the arguments decide what the registry states of the whole command: its side of a render pass instance, and
# whether it may follow a suspended one.
SCOPE_BY_ARGUMENTS = {"vkCmdExecuteGeneratedCommandsNV": "scope_of_generated(s.raw.pGeneratedCommandsInfo)"}
SUSPENDABLE_BY_ARGUMENTS = {"vkCmdBeginRendering": "resumes(s.raw.pRenderingInfo)"}


class RuleWriter(MemberWriter):
    """Writes the whole rule of one owner."""

    def __init__(self, facts: Facts, usage: Usage, statements: ledger.Ledger, owner: Struct) -> None:
        super().__init__(facts, usage, statements, owner)
        self.body = self._command(self.command) if self.command else self._structure()

    def _structure(self) -> Lines:
        owner, lines = self.owner, self._header()
        if owner.union or owner.name.startswith(("Std", "VkBase")):
            return lines
        members = [member for member in self.members if member.name not in ("sType", "pNext")]
        either_way = [member for member in members if self._is_prepared(member)]
        lines += [line for member in either_way for line in self._member(member)]
        if owner.returned_only:
            return lines
        if self.usage.is_only_output(owner.name):
            self.gap = ledger.WRITTEN_BY_DRIVER
        inputs = [line for member in members if member not in either_way for line in self._member(member)]
        inputs += self._lengths()
        return lines if self.gap == ledger.WRITTEN_BY_DRIVER else lines + block("if not role & OUTPUT", inputs)

    def _header(self) -> Lines:
        owner, guarantees = self.owner, tables.chain_guarantees(self.owner)
        if not owner.stype:
            return []
        only_chained = bool(owner.extends) and owner.name not in self.usage.unchained
        self._claim("sType", "sType")
        if only_chained:
            self.ledger.need_debug_information.add(f"VUID-{owner.name}-sType-sType")
        if guarantees & tables.STRICT:
            self._claim("pNext", "pNext")
        if guarantees & tables.UNIQUE:
            self._claim("sType", "unique")
        line = f"yield from header(s.cast(vk.VkBaseInStructure), vk.{owner.stype}, role)"
        return [] if only_chained else when("not role & CHAINED" * bool(owner.extends), [line])

    def _is_prepared(self, member: Member) -> bool:
        """Whether the application must set a member up even when the structure is an output."""
        nested = self.registry.structs.get(member.type)
        if member.pointers:
            return member.is_output and bool(nested or member.count)
        if member.type in self.registry.handles:
            return self.usage.is_only_output(self.owner.name) and not self.owner.returned_only
        return bool(nested and nested.stype) or (self.owner.name, member.name) in REQUESTS

    def _command(self, command: Command) -> Lines:
        always = all("VK_VERSION_1_0" in self.registry.providers.get(name, ()) for name in command.names)
        first, *rest = command.params
        lines = self._member(first)
        if self.registry.dispatcher(command):
            lines += block("else", self._dispatcher_state(command))
        # Only a known first argument tells which extensions are enabled, so it is judged before them.
        lines += [] if always else ["yield from provided()"]
        return lines + [line for member in rest for line in self._member(member)] + self._lengths()

    def _dispatcher_state(self, command: Command) -> Lines:
        queues = " | ".join(f"vk.{queue}" for queue in command.queues)
        if command.levels:
            return ["yield from pool_is_free()", self._recording(command, queues)]
        if any("VkCommandPool" in text for text in command.implicit_externsync):
            return ["yield from pool_is_free()"]
        if command.queues:
            message = f'f"{{s.queue}} is of family {{s.queue.family}}, which lacks {" or ".join(command.queues)}"'
            return self._report(f"not s.queue.capabilities & ({queues})", self._claim("queuetype"), message)
        if (
            command.name.startswith(("vkCreate", "vkAllocate"))
            and command.params[0].type == "VkDevice"
            and not command.allow_no_queues
        ):
            message = 'f"{s.device} was created without queues, so it cannot make this object"'
            return self._report("not s.device.queue_requests", self._claim("device", "queuecount"), message)
        return []

    def _recording(self, command: Command, queues: str) -> str:
        suspendable = SUSPENDABLE_BY_ARGUMENTS.get(command.name, str(not command.interrupts_suspension))
        self._claim("commandBuffer", "recording")
        self._claim("commandBuffer", "cmdpool")
        for identifier, applies in (
            ("bufferlevel", len(command.levels) == 1),
            ("renderpass", command.render_pass in SCOPES),
            ("videocoding", command.video_coding in SCOPES),
            ("suspended", suspendable != "True"),
        ):
            if applies:
                self._claim(identifier)
        levels = f"{'primary' in command.levels}, {'secondary' in command.levels}"
        render_pass = SCOPE_BY_ARGUMENTS.get(command.name, SCOPES.get(command.render_pass, "ANYWHERE"))
        scopes = f"{render_pass}, {SCOPES.get(command.video_coding, 'ANYWHERE')}"
        return f"yield from may_record({queues}, {levels}, {scopes}, {suspendable})"
