"""Keep Python away from three things that hang or abort under Wine 8. .ci/windows installs this as sitecustomize."""

import _winapi
import platform


def _refuse(*_: object) -> None:
    raise OSError("Wine doesn't answer WMI queries")


platform._wmi_query = _refuse
platform._syscmd_ver = lambda *_, **__: ("Microsoft", "Windows", "10.0.19045")
vars(_winapi).pop("CopyFile2", None)
