"""Files for tests, made in memory."""

import hashlib

from wavebound.channel.inputs.data_file import DataFile


def data_file(name, content):
    content = content.encode() if isinstance(content, str) else content
    return DataFile(name, content, hashlib.sha256(content).hexdigest())
