//! A message's BeginString and MsgType in one word, so that the route of the last such message can be reused.

use crate::wire::SOH;
use crate::word;

/// Every message begins with `8=F`, so the `F` can make way for a MsgType of one byte. A longer one leaves SOH there.
///
/// ```text
/// message   8 = F I X . 4 . 4 | 9 = ..  3 5 = s |
/// key           s I X . 4 . 4 |
/// ```
///
/// The default is the key of no message.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct RouteKey(u64);

impl RouteKey {
    #[inline(always)]
    pub(crate) fn of(message: &[u8], msg_type: &[u8]) -> Self {
        let type_byte = if let &[byte] = msg_type { byte } else { SOH };
        RouteKey(word::at(message, 2) ^ u64::from(b'F' ^ type_byte))
    }

    /// Whether all messages with this key have one route. That takes the whole of both values, which also rules
    /// out FIXT.1.1, whose routes depend on the header and on Logons.
    #[inline(always)]
    pub(crate) fn decides_route(self) -> bool {
        let [type_byte, .., last] = self.0.to_le_bytes();
        type_byte != SOH && last == SOH
    }
}
