"""The windows: the studio of `lsys view`, and a plain one."""
