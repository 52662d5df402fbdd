from .model import Column as Column
from .model import Screened as Screened
from .model import Suspect as Suspect
from .screening import screen as screen
