"""Routes for the classroom: QR codes, written lessons and the course. Nothing that they are sent is kept."""

import flask

from epidash.api.transport import json_response, read_json
from epidash.errors import InputError
from epidash.models.checking import check_keys
from epidash.ui._qr import qr_code

blueprint = flask.Blueprint("classroom", __name__)


@blueprint.post("/api/v1/qr")
def _qr() -> flask.Response:
    address = check_keys(read_json(), ("address",), "body").get("address")
    if not isinstance(address, str) or not address:
        raise InputError("address", "The address must be text.")
    return json_response({"code": qr_code(address)})
