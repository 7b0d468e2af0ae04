"""The messages of proto/wire.proto, as classes.

They are made from its descriptor, which every release of protobuf reads. The code that protoc
generates loads only under releases near its own, and pip may pick any.
"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from google.protobuf.descriptor_pb2 import FileDescriptorSet
from google.protobuf.message_factory import GetMessages

_schema = FileDescriptorSet.FromString(Path(__file__).with_name("wire.desc").read_bytes())
globals().update({kind.DESCRIPTOR.name: kind for kind in GetMessages(_schema.file).values()})

if TYPE_CHECKING:

    def __getattr__(name: str) -> Any: ...
